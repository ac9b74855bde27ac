"""The FAGOC JSON problem file, and the solution file. docs/problem-file.md describes both."""

from solver.files.bound_premises import Premises, Reach, premises_of
from solver.files.document import MAX_BYTES, MAX_ID_LENGTH
from solver.files.reading import Parsed, parse_problem, read_problem
from solver.files.solution import solution_document
from solver.files.writing import problem_document

__all__ = [
    "MAX_BYTES",
    "MAX_ID_LENGTH",
    "Parsed",
    "Premises",
    "Reach",
    "parse_problem",
    "premises_of",
    "problem_document",
    "read_problem",
    "solution_document",
]

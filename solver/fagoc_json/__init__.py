"""The FAGOC JSON problem file, and the solution file. docs/problem-file.md describes both."""

from solver.fagoc_json.reading import Parsed, parse_problem, read_problem
from solver.fagoc_json.writing import problem_document, solution_document

__all__ = ["Parsed", "parse_problem", "problem_document", "read_problem", "solution_document"]

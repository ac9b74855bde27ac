"""Fictional colleges, for the demo, the tests and the benchmarks."""

from solver.synthetic.campus import generate_demo
from solver.synthetic.college import course_name, generate_college
from solver.synthetic.names import NURSING

__all__ = ["NURSING", "course_name", "generate_college", "generate_demo"]

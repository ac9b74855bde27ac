"""Fictional colleges, for the demo, the tests and the benchmarks."""

from solver.synthetic.college import course_name, generate_college

__all__ = ["course_name", "generate_college"]

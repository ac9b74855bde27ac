"""Weekly timetables that give students the most hours: `Problem` -> `solve()` -> `Result`.

The names below are the public interface; docs/solver.md describes them. Importing them loads
neither numba nor OR-Tools.
"""

from solver.api import solve
from solver.files import read_problem
from solver.model import Problem
from solver.result import Progress, Result, Status
from solver.settings import PaperParameters, Settings
from solver.text import InputError

__all__ = [
    "InputError",
    "PaperParameters",
    "Problem",
    "Progress",
    "Result",
    "Settings",
    "Status",
    "read_problem",
    "solve",
]

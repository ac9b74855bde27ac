"""Tell when a problem file gives a known code to another discipline or person.

Those records outlive terms, so a file from another college overwrites them in the earlier terms
too. A changed name is the only sign of that.
"""

from typing import Any

from courses import models
from solver.model import Problem
from solver.text import Message, gettext_noop, plain_name

_MOST_NAMED = 3
_WARNING = gettext_noop(
    "Codes that had another name: %(count)s, such as %(examples)s. All terms share disciplines, "
    "professors and students, so the other terms changed too. Keep each college in an "
    "installation of its own."
)


def reused_code_warnings(problem: Problem) -> list[Message]:
    """Call this before the import, and show what it gives after it."""
    renamed = [
        *_renamed(models.Discipline, problem.disciplines),
        *_renamed(models.Professor, problem.professors),
        *_renamed(models.Student, problem.students),
    ]
    if not renamed:
        return []
    return [Message(_WARNING, {"count": len(renamed), "examples": renamed[:_MOST_NAMED]})]


def _renamed(model: Any, records: Any) -> list[str]:
    stored = model.objects.exclude(name="").order_by("code").values_list("code", "name")
    return [
        f"{code} ({name} → {records[code].name})"
        for code, name in stored
        if code in records and plain_name(records[code].name) not in ("", plain_name(name))
    ]

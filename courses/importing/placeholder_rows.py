"""Rows of students that stand for expected entrants, as earlier releases exported them.

Taken for students, they would stay when the real entrants come, who would then count twice.
"""

import re

from django.conf import settings
from django.utils.translation import gettext as _
from django.utils.translation import override

from courses.importing.changes import Changes, Entry, Key, Source
from courses.importing.columns import Row
from courses.importing.schema import TABLES
from courses.rollover.expected_entrants import derived_students

_CODE = re.compile(r"ING-\d+-\d+")


def without_placeholders(
    changes: Changes, students: dict[Key, Entry], cohort_sheets: list[Source]
) -> dict[Key, Entry]:
    """The real students' entries. A cohort that the import adds expects as many entrants as its
    placeholders stood for, and one that exists keeps its own number."""
    if any("expected_entrants" in sheet.headers for sheet in cohort_sheets):
        return students
    placeholders = _placeholders_among(changes, students)
    if not placeholders:
        return students
    new_cohorts, expecting = changes.outcomes["cohorts"].added, set()
    for (code,), row in placeholders.items():
        changes.directory("students").codes.discard(code)
        if cohort := new_cohorts.get(TABLES["cohorts"].key(row)):
            so_far = cohort.row["expected_entrants"] or 0
            cohort.row["expected_entrants"] = so_far + row.get("weight", 1)
            expecting.add((row["course"], row["period"]))
    real = {key: entry for key, entry in students.items() if key not in placeholders}
    for entry in real.values():
        if (entry.row.get("course"), entry.row.get("period")) in expecting:
            entry.row["is_entrant"] = False  # the placeholders stood only for those still to come
    text = _(
        "Rows that stand for expected entrants were not imported as students (%(count)s). A new "
        "cohort expects as many as they stood for, and any other keeps its own number."
    )
    changes.note(text % {"count": len(placeholders)})
    return real


def _placeholders_among(changes: Changes, students: dict[Key, Entry]) -> dict[Key, Row]:
    """They are told by their code and name, or by being placeholders here."""
    stored, names = set(derived_students(changes.term).values_list("code")), set()
    for language, _name in settings.LANGUAGES:
        with override(language):
            names.add(_("Expected entrants"))
    return {
        key: entry.row
        for key, entry in students.items()
        if key not in changes.before("students")
        and (key in stored or (_CODE.fullmatch(key[0]) and entry.row.get("name") in names))
    }

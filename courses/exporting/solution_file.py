"""A version as a solution file."""

from typing import Any

from courses.models import Version
from courses.scheduling.loading import term_outline
from solver import Status


def solution_of(version: Version) -> dict[str, Any]:
    """With the ids and the week of today's problem file. An offering or a professor that the term
    no longer has keeps the code that the version copied. An erased student is left out."""
    data = term_outline(version.term)
    professors = {pk: code for code, pk in data.professor_pks.items()}
    classes = list(version.classes.all())
    ids = {item.uid: data.key_of_uid.get(item.uid, item.code) for item in classes}
    grades = version.grades.exclude(student=None).values_list(
        "student__code", "classes", "hours", "weight"
    )
    hours = sum(each * weight for _code, _uids, each, weight in grades)
    return {
        "status": Status.OPTIMAL if hours == version.bound else Status.FEASIBLE,
        "hours": hours,
        "bound": version.bound,
        "teaching_hours": sum(item.hours for item in classes),
        "own_cohort": version.own_cohort,
        "comfort": version.comfort,
        "classes": [
            {
                "discipline": ids[item.uid],
                "professor": professors.get(item.professor_id or 0, item.professor_code),
                "slots": data.clock.week.cells(data.clock.carry(item.slots, version.clock)),
            }
            for item in sorted(classes, key=lambda item: ids[item.uid])
        ],
        "grades": {code: sorted(ids[uid] for uid in uids) for code, uids, *_ in grades},
    }

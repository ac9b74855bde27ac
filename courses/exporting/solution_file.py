"""A version as a solution file."""

from typing import Any

from courses.models import ScheduledClass, Version
from courses.problem.term_data import term_outline
from courses.versions.storing import timetable_of
from solver import Status


def solution_of(version: Version) -> dict[str, Any]:
    """A version as the JSON of a solution file, with the ids and week of today's problem file.

    An offering or a professor that the term no longer has keeps the code that the version copied.
    An erased student is left out. A class gives its room only if it asks for a type, since the
    problem file names any other.
    """
    data = term_outline(version.term)
    classes = list(version.classes.all())
    timetable = timetable_of(version, data, classes)
    ids = {item.uid: data.key_of_uid.get(item.uid, item.code) for item in classes}
    grades = version.grades.exclude(student=None).values_list(
        "student__code", "classes", "hours", "weight"
    )
    hours = sum(each * weight for _code, _uids, each, weight in grades)
    codes = {pk: code for code, pk in data.professor_pks.items()}

    def placement_of(item: ScheduledClass) -> dict[str, Any]:
        professors = [codes.get(teacher.pk or 0, teacher.code) for teacher in item.professors]
        slots = data.clock.carry(item.slots, version.clock)
        entry: dict[str, Any] = {"professor": professors[0], "slots": data.clock.week.cells(slots)}
        if len(professors) > 1:
            entry["professors"] = professors
        if item.half:
            entry["half"] = item.half
        key = ids[item.uid]
        if key in timetable and timetable[key].room and data.problem.offerings[key].room_type:
            entry["room"] = timetable[key].room
        return entry

    return {
        "status": Status.OPTIMAL if hours == version.bound else Status.FEASIBLE,
        "hours": hours,
        "bound": version.bound,
        "teaching_hours": sum(item.teaching_hours for item in classes),
        "own_cohort": version.own_cohort,
        "comfort": version.comfort,
        "classes": [
            {"discipline": ids[item.uid], **placement_of(item)}
            for item in sorted(classes, key=lambda item: ids[item.uid])
        ],
        "grades": {code: sorted(ids[uid] for uid in uids) for code, uids, *_ in grades},
    }

"""Which rows a coordinator may import: those of the courses that they coordinate."""

from collections import defaultdict
from collections.abc import Callable

from courses.importing.changes import Changes
from courses.importing.columns import Row

Permission = Callable[[Row, Row | None], bool]
"""Whether the user may import a row over the stored one, or over none."""


def permission_for(changes: Changes, table: str) -> Permission:
    """Anyone may import what changes nothing, except of students, where even that would reveal
    something."""
    if changes.access.has_all_courses:
        return lambda row, old: True
    mine = set(changes.access.courses.values_list("code", flat=True))
    if table in ("history", "owed", "own_electives", "choices"):
        students = changes.after("students")
        return lambda row, old: students.get((row["student"],), {}).get("course") in mine
    if table == "students":
        return lambda row, old: _courses_named("course", row, old) <= mine
    if table == "qualifications":
        course_of = _courses_of_disciplines(changes)
        return lambda row, old: row == old or course_of.get(row["discipline"]) in mine
    if table == "rooms":  # as on their page: any coordinator may add one
        return lambda row, old: row == old or (bool(mine) and old is None)
    if table == "professors":
        foreign = _foreign_professors(changes, mine)
        return lambda row, old: row == old or (bool(mine) and row["code"] not in foreign)
    column = "code" if table == "courses" else "course"
    return lambda row, old: row == old or _courses_named(column, row, old) <= mine


def _courses_named(column: str, row: Row, old: Row | None) -> set[str | None]:
    """A record that moves belongs to both courses. None stands for the whole college."""
    return {row.get(column), (old or row).get(column)}


def _courses_of_disciplines(changes: Changes) -> dict[str, str | None]:
    return {row["code"]: row["course"] for row in changes.after("disciplines").values()}


def _foreign_professors(changes: Changes, mine: set[str]) -> set[str]:
    """Those who are qualified only in other courses. One with no qualification is anyone's."""
    course_of = _courses_of_disciplines(changes)
    courses_taught = defaultdict(set)
    for professor, discipline in changes.before("qualifications"):
        courses_taught[professor].add(course_of[discipline])
    return {professor for professor, courses in courses_taught.items() if not courses & mine}

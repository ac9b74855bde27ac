"""What a review reads from the term's data: broken rules, vacancies and closed offerings."""

from typing import NamedTuple

from courses.models import Version
from courses.problem.term_data import term_outline
from courses.versions import storing
from courses.versions.teaching_hours import workloads
from courses.versions.violations import check_version


class Findings(NamedTuple):
    """What the data says of a version. It is stored as JSON, so a new field needs a default."""

    broken_rules: int
    unstaffed: list[str]
    """The uids of the classes with a professor who is still to be hired, or has left."""
    hired: dict[str, tuple[int, int | None]]
    """By the code of each hired professor who teaches: their available and contract hours."""
    closed: list[tuple[str, int]]
    """The name of each offering that stays closed, and the students that it needs."""


def findings_as_published(version: Version) -> Findings | None:
    """The findings stored with a publication. A draft has none, even if it was copied from one."""
    if not version.is_published or version.findings is None:
        return None
    return Findings(**version.findings)


def findings_today(version: Version) -> Findings:
    data, classes = term_outline(version.term), list(version.classes.all())
    problem, timetable = data.problem, storing.timetable_of(version, data, classes)
    unstaffed = []
    for item in classes:
        if (key := data.key_of_uid.get(item.uid)) is not None:
            team = (problem.professors[code] for code in timetable[key].professors)
            if sum(not one.placeholder for one in team) < len(item.professors):
                unstaffed.append(item.uid)
    return Findings(
        broken_rules=len(check_version(version, data, timetable)),
        unstaffed=unstaffed,
        hired={
            one.teacher.code: (one.available_hours or 0, one.contract_hours)
            for one in workloads(version)
            if one.classes and not one.is_placeholder
        },
        closed=_closed_today(version),
    )


def closed_in(version: Version) -> list[tuple[str, int]]:
    """The version's `Findings.closed`, without the time that the other findings take."""
    published = findings_as_published(version)
    return published.closed if published else _closed_today(version)


def _closed_today(version: Version) -> list[tuple[str, int]]:
    """The optional offerings that have no class in the version, by cohort. A course that has no
    class in it at all has not decided anything yet."""
    optional = version.term.offerings.filter(
        optional=True, cohort__course__in=version.classes.values("course")
    )
    closed = optional.exclude(uid__in=version.classes.values("uid"))
    rows = closed.select_related("discipline", "cohort__course")
    return [(str(row), row.min_students) for row in rows.order_by("cohort", "discipline__name")]

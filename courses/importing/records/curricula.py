"""The curriculum that a list of disciplines makes, and its electives."""

import re
from collections import defaultdict

from django.utils.translation import gettext as _

from courses import models
from courses.importing import values
from courses.importing.changes import Changes, Source
from courses.importing.records.evidence import reads
from courses.importing.records.frame import AS_IT_IS, Frame, text_of
from courses.importing.records.headings import ELECTIVE, period_in
from courses.importing.records.known import Known
from courses.importing.values import words

_PLACEHOLDER = re.compile(r"(disciplina |componente )?(optativa|eletiva)s?( [ivx\d]+)?")
_GROUP = "Optativas"


def without_placeholders(frame: Frame) -> Frame:
    """A row "Optativa I" with no code keeps a place for one of the electives that the sheet lists,
    and is no discipline. Their number is kept for the question of how many to take."""
    is_placeholder = [
        not code and bool(_PLACEHOLDER.fullmatch(words(name)))
        for code, name in zip(frame.texts("code"), frame.texts("name"), strict=True)
    ]
    rest = frame.only([not is_one for is_one in is_placeholder])
    if not any(is_placeholder) or not any(_electives(rest)):
        return frame
    rest.placeholders = sum(is_placeholder)
    return rest


def _electives(frame: Frame) -> list[bool]:
    is_a_flag = reads(values.flag)
    found = []
    for period, nature, elective, mandatory in zip(
        *map(frame.texts, ("period", "nature", "is_elective", "is_mandatory")), strict=True
    ):
        found.append(
            bool(ELECTIVE.search(words(f"{period} {nature}")))
            or (is_a_flag(elective) and values.flag(elective))
            or (is_a_flag(mandatory) and not values.flag(mandatory))
        )
    return found


def settle_electives(plan: Changes, known: Known, frame: Frame, no_slot: list[bool]) -> list[bool]:
    """Which rows are electives. Those that belong to no period, and such internships, are put in
    their course's last one."""
    is_elective = _electives(frame)
    courses = [known.courses.find(course) for course in frame.texts("course")]
    periods = [period_in(text) for text in frame.texts("period")]
    last: dict[str | None, int] = defaultdict(lambda: 1)
    for course, period in [*known.homes.values(), *zip(courses, periods, strict=True)]:
        last[course] = max(last[course], period or 0)
    for row, course in enumerate(courses):
        if (is_elective[row] or no_slot[row]) and not periods[row]:
            frame.put("period", row, last[course])
            plan.note(
                _("Electives and internships with no period were put in their course's last.")
            )
    return is_elective


def planned_in(plan: Changes, known: Known, frame: Frame, is_elective: list[bool]) -> list[Source]:
    """The rows of curricula and of groups of electives. An elective is one only within a
    curriculum, so a sheet that has electives makes a curriculum even if it names none."""
    if "curriculum" not in frame and not any(is_elective):
        return []
    codes = [known.disciplines.find(text) or text for text in frame.texts("discipline")]
    for row, code in enumerate(codes):
        for name, own in zip(("course", "period"), known.homes.get(code, ()), strict=False):
            if name not in frame or frame[name][row] is AS_IT_IS:
                frame.put(name, row, own or "")
    courses = [known.courses.find(course) for course in frame.texts("course")]
    if "curriculum" not in frame:
        with_electives = {c for c, is_one in zip(courses, is_elective, strict=True) if is_one and c}
        names = {course: ask_curriculum(plan, known, course) for course in sorted(with_electives)}
        frame["curriculum"] = [names.get(course or "", "") for course in courses]
    groups: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row, (course, name) in enumerate(zip(courses, frame.texts("curriculum"), strict=True)):
        if course and name and name not in known.curricula[course]:
            known.curricula[course].append(name)
        if course and name and is_elective[row]:
            groups[course, name].append(row)
    is_planned = [
        bool(text_of(name)) and code not in known.wholes
        for name, code in zip(frame["curriculum"], codes, strict=True)
    ]
    sources = frame.only(is_planned).sources("curricula")
    for (course, name), rows in groups.items():
        members = {codes[row] for row in rows}
        group = Frame(frame.name, [frame.numbers[rows[0]]])
        for field, cell in _group(plan, course, name, members, frame.placeholders).items():
            group[field] = [cell]
        sources += group.sources("electives") if group.cells else []
    return sources


def ask_curriculum(plan: Changes, known: Known, course: str) -> str:
    existing = known.curricula[course]
    year = re.search(r"\d{4}", plan.term.name)
    new = year[0] if year else plan.term.name
    choices = {name: name for name in existing}
    choices.setdefault(new, _("A new one, named %(name)s") % {"name": new})
    text = _(
        "The file names no curriculum. Which one of %(course)s do these disciplines belong to?"
    )
    answer = plan.questions.ask(
        f"curriculum:{course}",
        text % {"course": course},
        choices,
        existing[-1] if existing else new,
        is_remembered=False,
    )
    return answer or new


def _group(
    plan: Changes, course: str, curriculum: str, members: set[str], placeholders: int
) -> dict[str, object]:
    """The row of a curriculum's group of electives. It is empty if all are in groups already."""
    stored = models.ElectiveGroup.objects.filter(
        curriculum__course__code=course, curriculum__name=curriculum
    )
    grouped = list(stored.values_list("name", "disciplines__code"))
    members = members - {code for _name, code in grouped}
    if not members:
        return {}
    members |= {code for name, code in grouped if name == _GROUP and code}
    row = {"course": course, "curriculum": curriculum, "name": _GROUP}
    if stored.filter(name=_GROUP).exists():
        return {**row, "disciplines": tuple(sorted(members))}
    required: str | None = "1"
    if len(members) > 1:
        text = _("%(course)s %(name)s has %(count)s electives. How many must a student take?")
        required = plan.questions.ask(
            f"electives:{course}:{curriculum}",
            text % {"course": course, "name": curriculum, "count": len(members)},
            {str(count): str(count) for count in range(1, len(members) + 1)},
            str(min(placeholders or 1, len(members))),
            is_remembered=False,
        )
    return {**row, "required": required, "disciplines": tuple(sorted(members))}


def read_curricula(plan: Changes, known: Known, frame: Frame) -> list[Source]:
    is_elective = settle_electives(plan, known, frame, [False] * len(frame))
    if not any(is_elective) and all(name in frame for name in ("course", "curriculum", "period")):
        return frame.sources("curricula")
    return planned_in(plan, known, frame, is_elective) or frame.sources("curricula")

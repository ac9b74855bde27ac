"""Values that a sheet gives once for many rows: in a heading, a title or a name, or by the user."""

from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses.importing.changes import Changes
from courses.importing.columns import Table
from courses.importing.records.frame import AS_IT_IS, Frame, text_of
from courses.importing.records.headings import Facts, cohort_in, period_in
from courses.importing.records.known import Known
from courses.importing.records.mapping import field_title
from courses.models.fields import with_code

_TAKEN_FROM_ABOVE = {
    "disciplines": ("course", "curriculum", "period", "nature"),
    "curricula": ("course", "curriculum", "period", "nature"),
    "electives": ("course", "curriculum"),
    "cohorts": ("course", "period"),
    "offerings": ("course", "period", "group"),
    "students": ("course", "curriculum", "period", "group"),
    "history": ("student", "discipline"),
    "owed": ("student",),
    "qualifications": ("professor", "discipline"),
}
"""The fields that a title or a heading can give, in each table."""
_NOT_IN_A_RUN = ("nature", "discipline")
_NONE = "-"
_MOST_PERIODS = 12


class Surroundings(NamedTuple):
    """What is said around a sheet's rows."""

    titles: Facts
    names: Facts
    """By the name of the sheet or of the file, which is less to be trusted."""
    headings: list[tuple[int, Facts]]
    text: str
    """The titles and the names, as written."""


def spread(plan: Changes, frame: Frame, table: Table, around: Surroundings) -> None:
    """Give each row what holds for it, where it has no value of its own."""
    for name in _TAKEN_FROM_ABOVE.get(table.name, ()):
        if name in frame:
            if name not in _NOT_IN_A_RUN:
                _fill_down(plan, frame, table, name)
            continue
        said = [(0, around.titles), *around.headings]
        if any(name in facts for _row, facts in around.headings):
            frame[name] = _under_headings(name, said, len(frame))
        elif value := around.titles.get(name):
            frame[name] = [value] * len(frame)
            if name != "nature":
                text = _("%(field)s “%(value)s” was taken from a title, for the rows under it.")
                plan.note(text % {"field": field_title(table, name), "value": value})
        elif value := around.names.get(name):
            _ask_about_a_name(plan, frame, table, name, value)


def _under_headings(name: str, headings: list[tuple[int, Facts]], count: int) -> list[str]:
    """A heading for electives ends the last period, and one for a period ends the electives."""
    ended_by = {"period": "nature", "nature": "period"}.get(name)
    cells, value = [], ""
    for (first, facts), (end, _next) in pairwise([*headings, (count, {})]):
        is_ended = ended_by in facts and facts[ended_by or ""] != "mandatory"
        value = facts.get(name, "" if is_ended else value)
        cells += [value] * (end - first)
    return cells


def _ask_about_a_name(plan: Changes, frame: Frame, table: Table, name: str, value: str) -> None:
    if name == "course":
        return  # `settle_course` asks, with all the courses to choose from
    if name == "nature":
        frame[name] = [value] * len(frame)
        return
    text = _("“%(sheet)s” has no column “%(field)s”. What holds for all its rows?")
    answer = plan.questions.ask(
        f"all:{frame.name}:{name}",
        text % {"sheet": frame.name, "field": field_title(table, name)},
        {value: value, _NONE: _("Nothing")},
        value,
        rows=len(frame),
        is_remembered=False,
    )
    if answer != _NONE:
        frame[name] = [value] * len(frame)


def _fill_down(plan: Changes, frame: Frame, table: Table, name: str) -> None:
    """Merged cells, once saved as CSV, are a value and then empty cells. They are told from cells
    that were left empty by no value being repeated in the next row."""
    cells = frame[name]
    empty = cells.count("")
    if not empty or cells[0] == "" or 3 * empty < len(cells):
        return
    if any(above == below != "" for above, below in pairwise(cells)):
        return
    is_needed = name in table.blanks and table[name].required
    if not is_needed and table.name == "students" and len(cells) < 2 * (len(cells) - empty) + 1:
        return
    text = _("Column %(column)s has empty cells under filled ones. What do they mean?")
    answer = plan.questions.ask(
        f"down:{table.name}:{name}",
        text % {"column": frame.titles[name]},
        {"same": _("The same as the cell above"), "empty": _("Nothing")},
        "empty" if table.name == "students" and not is_needed else "same",
        rows=empty,
    )
    for row in range(1, len(cells)) if answer == "same" else ():
        if cells[row] == "":
            cells[row] = cells[row - 1]


def split_cohorts(frame: Frame, known: Known) -> None:
    """A cell such as "ADM 3 A" gives the course and the period too, if no column does."""
    labels = {label: cohort_in(label, known) for label in set(frame.texts("group"))}
    groups = {group for groups in known.cohorts.values() for group in groups}
    given = {name for name in ("course", "period") if name in frame}
    for row, label in enumerate(frame.texts("group")):
        facts = labels[label]
        if not facts or label in groups:
            continue
        if "period" in given and period_in(frame["period"][row]) != int(facts["period"]):
            continue
        for name, value in ({"group": "A"} | facts).items():
            if name not in given:
                frame.put(name, row, value)


def spell_periods(frame: Frame) -> None:
    """Write "III" and "Terceiro semestre" as numbers."""
    if "period" in frame:
        numbers = {text: period_in(text) for text in set(frame.texts("period"))}
        frame["period"] = [numbers[text_of(cell)] or cell for cell in frame["period"]]


def settle_course(
    plan: Changes, known: Known, frame: Frame, around: Surroundings, is_new: list[bool]
) -> None:
    """Ask once for the course of the new records, if nothing gives it."""
    mine = dict(plan.access.courses.order_by("name").values_list("code", "name"))
    if "course" in frame or not any(is_new) or not mine:
        return
    proposal = around.names.get("course") or _course_by_codes(frame, known)
    answer = _ask_for_all(
        plan,
        frame,
        "course",
        _("Course"),
        {code: with_code(name, code) for code, name in mine.items()},
        proposal if proposal in mine else min(mine) if len(mine) == 1 else None,
    )
    frame["course"] = [(answer or min(mine)) if new else AS_IT_IS for new in is_new]


def settle_period(plan: Changes, frame: Frame, is_new: list[bool]) -> None:
    if "period" not in frame and any(is_new):
        choices = {str(n): f"{n}º" for n in range(1, _MOST_PERIODS + 1)}
        answer = _ask_for_all(plan, frame, "period", _("Period"), choices, None)
        frame["period"] = [(answer or 1) if new else AS_IT_IS for new in is_new]


def _ask_for_all(
    plan: Changes,
    frame: Frame,
    name: str,
    title: str,
    choices: dict[str, str],
    proposal: str | None,
) -> str | None:
    """With no answer the import waits. Until then its preview goes on with any of the choices."""
    text = _("“%(sheet)s” has no column “%(field)s”. What holds for all its rows?")
    return plan.questions.ask(
        f"all:{frame.name}:{name}",
        text % {"sheet": frame.name, "field": title},
        choices,
        proposal,
        rows=len(frame),
        is_remembered=False,
    )


def _course_by_codes(frame: Frame, known: Known) -> str | None:
    """The course of the records that exist already, or the one whose code begins all the codes."""
    codes = [code for code in frame.texts("code") + frame.texts("discipline") if code]
    courses = {known.homes[code][0] for code in codes if code in known.homes} or {
        course
        for course in known.courses.names
        if not course.isdecimal() and codes and all(code.startswith(course) for code in codes)
    }
    return courses.pop() if len(courses) == 1 else None

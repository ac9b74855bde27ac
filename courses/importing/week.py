"""The week that an import would leave. Every set of slots in it is read against that week."""

from contextlib import suppress
from itertools import pairwise

from django.utils.translation import gettext as _

from courses.importing import cells
from courses.importing.changes import Changes, Entry, Fault, Source
from courses.importing.columns import Row
from courses.importing.schema import TABLES
from courses.importing.values import BadValueError
from courses.importing.week_values import check_times, check_weekdays
from courses.models.times_and_breaks import Clock, Gap, Times
from courses.records.terms_and_weeks import opening_warning
from solver.model import MAX_SLOTS


def settle_week(changes: Changes, terms: list[Source], slots: list[Entry]) -> None:
    """Set `changes.clock` from the term's table, which gives the days, and the week's rows."""
    old = changes.clock
    days = _days(terms, old)
    times = _times(changes, days, slots)
    if days * len(times) > MAX_SLOTS:
        if not slots:
            _report_too_many_days(changes, terms[0], days)
        days = old.days
    rows = sorted((slot.row for slot in slots), key=lambda row: row["start"])
    new = old.changed_to(days, times, _breaks_said(rows, old), _shift_changes_said(rows, old))
    new = changes.clock = new.with_open_days(_open_days(changes, days, slots))
    if slots and _rows_of(new) != _rows_of(old.changed_to(days, old.times, {}, {})):
        if not changes.access.has_all_courses:
            cause = _("Only someone who has all the courses may change this.")
            changes.fault(slots[0], None, cause)
        changes.outcomes["times"].added = {
            (entry.row["start"],): entry._replace(row=TABLES["times"].blanks | entry.row)
            for entry in slots
        }
        _note_the_new_week(changes)
    elif slots:
        changes.outcomes["times"].unchanged = len(slots)


def _rows_of(clock: Clock) -> tuple[object, ...]:
    """All that the week's table says."""
    return clock.times, clock.breaks, clock.shift_starts, clock.closed_slots


def _report_too_many_days(changes: Changes, source: Source, days: int) -> None:
    try:
        check_times(changes.clock.times, days)
    except BadValueError as error:
        changes.report(Fault(source.name, None, source.headers.get("last_day", ""), str(error)))


def _days(terms: list[Source], clock: Clock) -> int:
    """A cell that cannot be read is reported later, with the rest of the term's row."""
    days = clock.days
    for source in terms:
        if "last_day" not in source.headers:
            continue
        place = list(source.headers).index("last_day")
        for _number, raw in source.rows:
            with suppress(BadValueError):
                days = 1 + cells.parse(source.table["last_day"], raw[place], clock)
    return days


def _times(changes: Changes, days: int, slots: list[Entry]) -> Times:
    if not slots:
        return changes.clock.times
    given = sorted((entry.row["start"], entry.row["end"]) for entry in slots)
    try:
        check_times(given, days)
    except BadValueError as error:
        changes.fault(slots[0], None, str(error))
        return changes.clock.times
    return tuple(given)


def _open_days(changes: Changes, days: int, slots: list[Entry]) -> dict[str, frozenset[int] | None]:
    given = [entry for entry in slots if "days" in entry.row]
    for entry in given:
        try:
            check_weekdays(entry.row["days"], days)
        except BadValueError as error:
            changes.fault(entry, "days", str(error))
    return {entry.row["start"]: entry.row["days"] for entry in given}


def _shift_changes_said(rows: list[Row], clock: Clock) -> dict[Gap, bool]:
    """A table with no column for shifts starts none, so that an earlier release's workbook keeps
    its meaning. With the column, an empty cell leaves the answer to the length of the gap."""
    gaps = {Gap(row["end"], following["start"]): following for row, following in pairwise(rows)}
    if not any("starts_shift" in row for row in rows):
        return dict.fromkeys(gaps.keys() - clock.shift_changes.keys(), False)
    answers = {gap: row.get("starts_shift") for gap, row in gaps.items()}
    return {gap: answer for gap, answer in answers.items() if answer is not None}


def _breaks_said(rows: list[Row], clock: Clock) -> dict[Gap, bool]:
    """Which gaps are breaks, as far as the week's table tells. A table with no column for that, in
    which some slots touch, shows its breaks by its gaps. An earlier release's workbook, which has
    no column for shifts, could not put a break between slots that touch."""
    joints = {Gap(row["end"], following["start"]): row for row, following in pairwise(rows)}
    gaps = {gap: row for gap, row in joints.items() if gap.minutes or "starts_shift" in row}
    if any("break_after" in row for row in rows):
        answers = {gap: row.get("break_after") for gap, row in gaps.items()}
        return {gap: answer for gap, answer in answers.items() if answer is not None}
    if any(gap.minutes == 0 for gap in joints):
        return {gap: True for gap in gaps if gap.minutes and gap not in clock.gaps}
    return {}


def _note_the_new_week(changes: Changes) -> None:
    changes.note(_("The week's slots are replaced by those in the file."))
    if short := [str(gap) for gap, is_break in changes.clock.gaps.items() if not is_break]:
        text = _(
            "These gaps are not breaks, so a pair of lessons can span them: %(gaps)s. You can "
            "change that on the page Week."
        )
        changes.note(text % {"gaps": ", ".join(short)})
    if ends := [str(gap) for gap, is_one in changes.clock.shift_changes.items() if is_one]:
        text = _("A new shift starts after each of these gaps: %(gaps)s.")
        changes.note(text % {"gaps": ", ".join(ends)})
    if warning := opening_warning(changes.term, changes.clock):
        changes.note(warning)

"""The week that an import would leave. Every set of slots in it is read against that week."""

from contextlib import suppress
from itertools import pairwise

from django.utils.translation import gettext as _

from courses.importing import cells
from courses.importing.changes import Changes, Entry, Source
from courses.importing.schema import TABLES
from courses.importing.values import BadValueError, check_times
from courses.models.clock import Clock, Gap, Times


def settle_week(changes: Changes, terms: list[Source], slots: list[Entry]) -> None:
    """Set `changes.clock` from the term's table, which gives the days, and the week's rows."""
    old = changes.clock
    new = old.changed_to(_days(terms, old), _times(changes, slots), _breaks_said(slots, old))
    changes.clock = new
    if (new.times, new.breaks) != (old.times, old.breaks):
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


def _times(changes: Changes, slots: list[Entry]) -> Times:
    if not slots:
        return changes.clock.times
    given = sorted((entry.row["start"], entry.row["end"]) for entry in slots)
    try:
        check_times(given)
    except BadValueError as error:
        changes.fault(slots[0], None, str(error))
        return changes.clock.times
    return tuple(given)


def _breaks_said(slots: list[Entry], clock: Clock) -> dict[Gap, bool]:
    """Which gaps are breaks, as far as the week's table tells. A table with no column for that, in
    which some slots touch, shows its breaks by its gaps."""
    rows = sorted((slot.row for slot in slots), key=lambda row: row["start"])
    gaps = {Gap(row["end"], following["start"]): row for row, following in pairwise(rows)}
    if any("break_after" in row for row in rows):
        answers = {gap: row.get("break_after") for gap, row in gaps.items()}
        return {gap: answer for gap, answer in answers.items() if answer is not None}
    if any(gap.minutes == 0 for gap in gaps):
        return dict.fromkeys(gaps.keys() - clock.gaps.keys(), True)
    return {}


def _note_the_new_week(changes: Changes) -> None:
    changes.note(_("The week's slots are replaced by those in the file."))
    if short := [str(gap) for gap, is_break in changes.clock.gaps.items() if not is_break]:
        text = _(
            "These gaps are not breaks, so a pair of lessons can span them: %(gaps)s. You can "
            "change that on the page Week."
        )
        changes.note(text % {"gaps": ", ".join(short)})

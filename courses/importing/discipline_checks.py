"""What the rows of disciplines must satisfy: their loads, their parts and their links."""

from collections import defaultdict
from itertools import chain
from math import ceil
from statistics import median
from typing import Any

from django.utils.translation import gettext as _

from courses.curriculum import equivalences, lesson_checks, part_checks
from courses.curriculum.prerequisites import cycle_text
from courses.importing.changes import Changes, Entry, Key
from courses.importing.columns import Row
from courses.importing.current import DISCIPLINE_LINKS
from courses.importing.doubts.term_weeks import ask_weeks
from courses.importing.notations import in_order
from courses.importing.schema import TABLES
from courses.importing.values import BadValueError
from courses.models.curriculum import MAX_LOAD
from solver.model import deadlocks, prerequisite_cycle

_LIKELY_WEEKLY = 14
"""Above this, a load may well be for the whole term: the least such load in use is 15."""
_LONGEST_INTERNSHIP = 40
"""In hours a week. Up to this, hours that take no slot raise no doubt."""
_REQUISITES = ("prerequisites", "alternative_prerequisites", "corequisites")


def slot_count(row: Row) -> int:
    return (row["load"] or 0) - row["unscheduled_hours"]


def wholes_of_parts(changes: Changes) -> dict[str, str]:
    rows = changes.after("disciplines").values()
    return {row["code"]: row["part_of"] for row in rows if row["part_of"]}


def settle(changes: Changes, entry: Entry, given: Row) -> None:
    """Resolve a row's references to other disciplines, and make its hours weekly."""
    row = entry.row
    for name in (*DISCIPLINE_LINKS, "alternative_prerequisites", "part_of"):
        try:
            row[name] = _resolved(changes, row[name])
        except BadValueError as error:
            changes.fault(entry, name, str(error))
    row["equivalents"] -= {row["code"]}
    if given.get("name") and "undescribed" not in given:
        row["undescribed"] = False
    if given.get("load") is not None:
        _settle_load(changes, entry, given)


def _resolved(changes: Changes, value: Any) -> Any:
    """A name, a set of names, or alternatives, with the disciplines' own codes."""
    find = changes.directory("disciplines").find
    if isinstance(value, frozenset):
        return frozenset(map(find, value))
    if isinstance(value, tuple):
        return in_order(map(find, options) for options in value)
    return value and find(value)


def settle_weeks(changes: Changes, entries: dict[Key, Entry]) -> None:
    """Before the rows are settled: ask how loads are given, if a new one is large for a week. They
    look weekly if most are too small for a term, and the largest still fits in the week."""
    before, blanks = changes.before("disciplines"), TABLES["disciplines"].blanks
    given = {key: entry.row for key, entry in entries.items() if entry.row.get("load")}

    def is_doubtful(key: Key) -> bool:
        old = before.get(key, blanks)
        row = old | given[key]
        is_large = slot_count(row) > _LIKELY_WEEKLY or row["load"] > _LONGEST_INTERNSHIP
        return is_large and row["load"] != old["load"]

    if changes.weeks is None and any(map(is_doubtful, given)):
        loads = [row["load"] for row in given.values()]
        slots = [slot_count(before.get(key, blanks) | row) for key, row in given.items()]
        look_weekly = median(loads) <= _LIKELY_WEEKLY and max(slots) <= changes.clock.week.size
        changes.weeks = ask_weeks(changes.questions, loads, look_weekly)


def _settle_load(changes: Changes, entry: Entry, given: Row) -> None:
    row, weeks = entry.row, changes.weeks
    if weeks is None:
        return
    for name in given.keys() & {"load", "unscheduled_hours"}:
        weekly, remainder = divmod(row[name], weeks)
        if remainder or weekly > MAX_LOAD:
            text = _(
                "%(load)s hours do not make a whole number of lessons in each of %(weeks)s weeks."
            )
            changes.fault(entry, name, text % {"load": row[name], "weeks": weeks})
        row[name] = weekly
    if "min_hours" in given:
        row["min_hours"] = ceil(row["min_hours"] / weeks)


def check(changes: Changes, entries: list[Entry]) -> None:
    rows = {key[0]: row for key, row in changes.after("disciplines").items()}
    _check_hours(changes, entries)
    _check_parts(changes, entries, rows)
    _check_cycles(changes, entries, rows)
    if not changes.access.has_all_courses:
        _check_other_courses(changes, entries, rows)


def _check_hours(changes: Changes, entries: list[Entry]) -> None:
    for entry in entries:
        row = entry.row
        if obstacle := lesson_checks.unscheduled_obstacle(
            row["unscheduled_hours"], row["load"] or 0
        ):
            changes.fault(entry, "unscheduled_hours", obstacle)
        elif obstacle := lesson_checks.lessons_obstacle(row["lessons"], slot_count(row)):
            changes.fault(entry, "lessons", obstacle)


def _check_parts(changes: Changes, entries: list[Entry], rows: dict[str, Row]) -> None:
    """Only the requisites that the import changes are judged: a problem file may hold any."""
    wholes, own_parts = wholes_of_parts(changes), defaultdict(list)
    for part, whole in wholes.items():
        own_parts[whole].append(part)
    mine = set(changes.access.courses.values_list("code", flat=True))
    for entry in entries:
        row, code = entry.row, entry.row["code"]
        old = changes.before("disciplines").get((code,), entry.source.table.blanks)
        changed = [name for name in row if row[name] != old[name]]
        for name in (name for name in (*_REQUISITES, "replaces") if name in changed):
            named = chain(*row[name]) if isinstance(row[name], tuple) else row[name]
            for part in sorted(wholes.keys() & named):
                changes.fault(entry, name, part_checks.named_part_text(part, wholes[part]))
        if (whole := row["part_of"]) not in rows:
            continue
        if rows[whole]["undescribed"]:
            changes.fault(entry, "part_of", _("Its weekly load is 0."))
        elif obstacle := part_checks.whole_obstacle(
            is_itself=whole == code,
            whole_is_a_part=whole in wholes,
            own_parts=own_parts[code],
            is_owned="part_of" not in changed
            or changes.access.has_all_courses
            or rows[whole]["course"] in mine,
        ):
            changes.fault(entry, "part_of", obstacle)
        for name in (*_REQUISITES, "min_hours"):
            if row[name] and name in changed:
                changes.fault(entry, name, part_checks.requisites_of_a_part_text())


def _check_cycles(changes: Changes, entries: list[Entry], rows: dict[str, Row]) -> None:
    needs = {
        code: [*([one] for one in sorted(row["prerequisites"])), *row["alternative_prerequisites"]]
        for code, row in rows.items()
    }
    graph = deadlocks(needs)
    for entry in entries:
        if cycle := prerequisite_cycle(graph, entry.row["code"]):
            is_plain = cycle[-1] in entry.row["prerequisites"]
            column = "prerequisites" if is_plain else "alternative_prerequisites"
            changes.fault(entry, column, cycle_text([rows[c]["name"] for c in cycle]))


def _check_other_courses(changes: Changes, entries: list[Entry], rows: dict[str, Row]) -> None:
    """One's own discipline must not be the bridge between two of other people's."""
    mine = set(changes.access.courses.values_list("code", flat=True))
    before = {key[0]: row for key, row in changes.before("disciplines").items()}
    foreign = {code for code, row in rows.items() if row["course"] not in (None, *mine)}
    old, new = (
        equivalences.Equivalences({code: row["equivalents"] for code, row in state.items()})
        for state in (before, rows)
    )
    for entry in entries:
        code, replaces = entry.row["code"], entry.row["replaces"]
        counting, replaced = new.merged([code]) & foreign, replaces & foreign
        is_as_it_was = counting <= old.merged([code]) and replaces == before.get(code, {}).get(
            "replaces"
        )
        if joined := old.newly_joined(counting):
            changes.fault(entry, "equivalents", equivalences.foreign_text(sorted(joined)))
        elif counting and replaced and not is_as_it_was:
            cause = equivalences.foreign_replacement_text(sorted(counting), sorted(replaced))
            changes.fault(entry, "replaces", cause)

"""What an import must satisfy beyond single cells: that its values and records fit together."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from courses.accounts import people
from courses.curriculum import requisites
from courses.db import bulk
from courses.importing.changes import Changes, Entry
from courses.importing.columns import Row
from courses.importing.current import NO_CONTRACT, NO_ENROLMENT, cohort_label
from courses.importing.values import BadValueError
from courses.models import Curriculum, Professor, Student, Term
from courses.models.curriculum import MAX_LOAD
from solver.model import prerequisite_cycle

_LIKELY_WEEKLY = 14
"""Above this, a load may well be for the whole term: the least such load in use is 15."""


def settle_row(changes: Changes, entry: Entry, given: Row, old: Row | None) -> bool:
    """Settle the values of a row that depend on other values, and say whether that found no fault.

    The entry's row is whole: it is the columns that were `given`, laid over the `old` row.
    """
    table, row, faults_before = entry.source.table.name, entry.row, changes.fault_count
    if table == "disciplines":
        for name in ("prerequisites", "corequisites", "equivalents"):
            try:
                row[name] = frozenset(map(changes.directory(table).find, row[name]))
            except BadValueError as error:
                changes.fault(entry, name, str(error))
        row["equivalents"] -= {row["code"]}
        if given.get("name") and "undescribed" not in given:
            row["undescribed"] = False
        if given.get("load") is not None:
            _settle_load(changes, entry, old)
    elif table == "professors":
        row["disliked_slots"] &= ~row["closed_slots"]
        row["preferred_slots"] &= ~(row["closed_slots"] | row["disliked_slots"])
        if not row["teaches"]:
            row |= NO_CONTRACT
    elif table == "students" and row["period"] is None:
        row |= NO_ENROLMENT
    return changes.fault_count == faults_before


def _settle_load(changes: Changes, entry: Entry, old: Row | None) -> None:
    load = entry.row["load"]
    is_new_value = old is None or load != old["load"]
    weekly, remainder = divmod(load, changes.weeks or 1)
    if changes.weeks is None and load > _LIKELY_WEEKLY and is_new_value:
        changes.asks_for_weeks = True
        text = _("%(load)s may be the hours of the whole term. Say above how loads are given.")
        changes.fault(entry, "load", text % {"load": load})
    elif remainder or weekly > MAX_LOAD:
        text = _("%(load)s hours do not make a whole number of lessons in each of %(weeks)s weeks.")
        changes.fault(entry, "load", text % {"load": load, "weeks": changes.weeks})
    else:
        entry.row["load"] = weekly


def check_table(changes: Changes, table: str) -> None:
    """Report what is wrong among a table's new and changed rows, now that all are known."""
    entries = changes.outcomes[table].entries
    if table == "term":
        _check_dates(changes, entries)
    elif table == "disciplines":
        _check_cycles(changes, entries)
        _check_equivalences(changes, entries)
    elif table == "cohorts":
        _check_curricula(changes, entries)
    elif table == "professors":
        _check_emails(changes, table)
    elif table == "offerings":
        _check_cohorts(changes, entries)
        _check_loads(changes, entries)
    elif table == "students":
        _check_emails(changes, table)
        _check_curricula(changes, entries)
        _check_cohorts(changes, entries)
        _note_idle_students(changes)


def _check_dates(changes: Changes, entries: list[Entry]) -> None:
    for entry in entries:
        try:
            Term(starts=entry.row["starts"], ends=entry.row["ends"]).clean()
        except ValidationError as error:
            for column, messages in error.message_dict.items():
                changes.fault(entry, column, " ".join(messages))


def _check_cohorts(changes: Changes, entries: list[Entry]) -> None:
    for entry in entries:
        row = entry.row
        if row["period"] is None:
            continue
        label = cohort_label(row["course"], row["period"], row["group"])
        if label not in changes.directory("cohorts").codes:
            text = _("There is no cohort %(name)s this term. Add it first.")
            changes.fault(entry, "group", text % {"name": label})


def _check_loads(changes: Changes, offerings: list[Entry]) -> None:
    loads = {row["code"]: row["load"] for row in changes.after("disciplines").values()}
    for entry in offerings:
        if loads.get(entry.row["discipline"]) == 0:
            changes.fault(entry, "discipline", _("Its weekly load is 0."))


def _note_idle_students(changes: Changes) -> None:
    added = changes.outcomes["students"].added.values()
    if any(entry.row["period"] is None or not entry.row["curriculum"] for entry in added):
        changes.note(
            _(
                "New students with no period are not enrolled this term, and those with no "
                "curriculum owe only what is listed for them."
            )
        )


def _check_curricula(changes: Changes, entries: list[Entry]) -> None:
    known = {key[:2] for key in changes.after("curricula")}
    known.update(Curriculum.objects.values_list("course__code", "name"))
    for entry in entries:
        row = entry.row
        if row["curriculum"] and (row["course"], row["curriculum"]) not in known:
            changes.fault(
                entry,
                "curriculum",
                _("The course %(course)s has no curriculum %(curriculum)s.") % row,
            )


def _check_cycles(changes: Changes, entries: list[Entry]) -> None:
    rows = {key[0]: row for key, row in changes.after("disciplines").items()}
    graph = {code: sorted(row["prerequisites"]) for code, row in rows.items()}
    for entry in entries:
        if cycle := prerequisite_cycle(graph, entry.row["code"]):
            names = [rows[code]["name"] for code in cycle]
            changes.fault(entry, "prerequisites", requisites.cycle_text(names))


def _check_equivalences(changes: Changes, entries: list[Entry]) -> None:
    if changes.access.has_all_courses:
        return
    mine = set(changes.access.courses.values_list("code", flat=True))
    before, after = changes.before("disciplines"), changes.after("disciplines")
    foreign = {key[0] for key, row in after.items() if row["course"] not in (None, *mine)}
    old, new = (
        requisites.Equivalences({key[0]: row["equivalents"] for key, row in rows.items()})
        for rows in (before, after)
    )
    for entry in entries:
        if joined := old.newly_joined(new.merged([entry.row["code"]]) & foreign):
            changes.fault(entry, "equivalents", requisites.foreign_text(sorted(joined)))


def _check_emails(changes: Changes, table: str) -> None:
    model: Any = Professor if table == "professors" else Student
    readdressed = {
        key[0]: entry
        for key, entry in changes.outcomes[table].changed.items()
        if entry.row["email"] != changes.before(table)[key]["email"]
    }
    for codes in bulk.batches(readdressed):
        for record in model.objects.filter(code__in=codes).select_related("user"):
            entry = readdressed[record.code]
            if obstacle := people.email_obstacle(changes.access.user, record, entry.row["email"]):
                changes.fault(entry, "email", obstacle)

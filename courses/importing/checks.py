"""What an import must satisfy beyond single cells: that its values and records fit together."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from courses.accounts import one_per_person
from courses.curriculum.elective_quotas import required_obstacle, two_groups_text
from courses.curriculum.lesson_checks import lessons_obstacle, outdated_text
from courses.curriculum.part_checks import named_part_text
from courses.curriculum.team_checks import team_obstacle
from courses.db import bulk
from courses.importing import discipline_checks
from courses.importing.changes import Changes, Entry, Outcome
from courses.importing.columns import Row
from courses.importing.current import (
    NO_CONTRACT,
    NO_ENROLMENT,
    class_of_choice,
    class_of_offering,
    cohort_label,
)
from courses.importing.schema import TABLES
from courses.models import Curriculum, GradeChoice, Professor, Student, Term
from solver.model import cohort_name, period_number


def settle_row(changes: Changes, entry: Entry, given: Row) -> bool:
    """Settle the values of a row that depend on other values, and say whether that found no fault.

    The entry's row is whole: it is the columns that were `given`, laid over the stored row.
    """
    table, row, faults_before = entry.source.table.name, entry.row, changes.fault_count
    if table == "disciplines":
        discipline_checks.settle(changes, entry, given)
    elif table == "professors":
        row["disliked_slots"] &= ~row["closed_slots"]
        row["preferred_slots"] &= ~(row["closed_slots"] | row["disliked_slots"])
        if not row["teaches"]:
            row |= NO_CONTRACT
    elif table == "students" and row["period"] is None:
        row |= NO_ENROLMENT
    elif table == "students" and row["is_entrant"] is None:  # an empty cell says nothing
        row["is_entrant"] = changes.before(table).get((row["code"],), row)["is_entrant"]
    elif table == "cohorts" and period_number(row["period_label"]) != row["period"]:
        row["period_label"] = ""  # as `Cohort.save` does
    return changes.fault_count == faults_before


def check_table(changes: Changes, table: str) -> None:
    """Report what is wrong among a table's new and changed rows, now that all are known."""
    entries = changes.outcomes[table].entries
    if table == "term":
        _check_dates(changes, entries)
    elif table == "week_corrections":
        _check_mondays(changes, entries)
    elif table == "disciplines":
        discipline_checks.check(changes, entries)
    elif table in ("curricula", "history", "owed"):
        _check_wholes(changes, entries)
    elif table == "electives":
        _check_curricula(changes, entries)
        _check_electives(changes, entries)
    elif table == "cohorts":
        _check_curricula(changes, entries)
    elif table == "professors":
        _check_emails(changes, table)
    elif table == "offerings":
        _check_cohorts(changes, entries)
        _check_offerings(changes, entries)
    elif table == "students":
        _check_emails(changes, table)
        _check_curricula(changes, entries)
        _check_cohorts(changes, entries)
        _note_idle_students(changes)
    elif table == "choices":
        _check_choices(changes, entries)


def _check_dates(changes: Changes, entries: list[Entry]) -> None:
    for entry in entries:
        try:
            Term(starts=entry.row["starts"], ends=entry.row["ends"]).clean()
        except ValidationError as error:
            for column, messages in error.message_dict.items():
                changes.fault(entry, column, " ".join(messages))


def _check_mondays(changes: Changes, entries: list[Entry]) -> None:
    for entry in entries:
        if entry.row["monday"].weekday():
            changes.fault(entry, "monday", _("A week starts on a Monday."))


def _check_choices(changes: Changes, entries: list[Entry]) -> None:
    offered = set(map(class_of_offering, changes.after("offerings").values()))
    for entry in entries:
        if entry.row["kind"] != GradeChoice.Kind.LOCKED:
            if entry.row["cohort"]:
                changes.fault(entry, "cohort", _("Only a lock names a class. Leave it empty."))
        elif class_of_choice(entry.row) not in offered:
            cause = _("No offering has this cohort, discipline and subgroup.")
            changes.fault(entry, "cohort", cause)


def _check_cohorts(changes: Changes, entries: list[Entry]) -> None:
    for entry in entries:
        row = entry.row
        if row["period"] is None:
            continue
        cohort = row["course"], row["period"], row["group"]
        if cohort_label(*cohort) not in changes.directory("cohorts").codes:
            text = _("There is no cohort %(name)s this term. Add it first.")
            changes.fault(entry, "group", text % {"name": cohort_name(*cohort)})


def _lessons_obstacle(offering: Row, discipline: Row) -> str | None:
    hours = discipline_checks.slot_count(discipline)
    return lessons_obstacle(offering["lessons"], hours, offering["regime"])


def _check_offerings(changes: Changes, offerings: list[Entry]) -> None:
    disciplines = changes.after("disciplines")
    for entry in offerings:
        row = entry.row
        if (discipline := disciplines.get((row["discipline"],))) is None:
            continue  # its own row has a fault
        if discipline["load"] == 0:
            changes.fault(entry, "discipline", _("Its weekly load is 0."))
        elif obstacle := _lessons_obstacle(row, discipline):
            changes.fault(entry, "lessons", obstacle)
        pinned = row["pinned_team"] | {row["pinned_professor"]}
        if obstacle := team_obstacle(len(pinned - {None}), row["professor_count"]):
            changes.fault(entry, "pinned_team", obstacle)


def note_outdated_lessons(changes: Changes) -> None:
    """Once all tables are read: the offerings whose lessons a new load leaves behind."""
    changed, names = changes.outcomes.get("disciplines", Outcome()).changed, []
    for row in changes.after("offerings").values() if changed else ():
        entry = changed.get((row["discipline"],))
        if entry and _lessons_obstacle(row, entry.row):
            cohort = cohort_name(row["course"], row["period"], row["group"])
            names.append(f"{entry.row['name']} · {cohort}")
    if names:
        changes.note(outdated_text(names))


def _check_wholes(changes: Changes, entries: list[Entry]) -> None:
    wholes = discipline_checks.wholes_of_parts(changes)
    for entry in entries if wholes else ():
        if (part := entry.row["discipline"]) in wholes:
            changes.fault(entry, "discipline", named_part_text(part, wholes[part]))


def _check_electives(changes: Changes, entries: list[Entry]) -> None:
    planned, groups = changes.after("curricula"), changes.after("electives")
    for entry in entries:
        row = entry.row
        curriculum = row["course"], row["curriculum"]
        if not row["disciplines"]:
            changes.fault(entry, "disciplines", _("It cannot be empty."))
        elif obstacle := required_obstacle(row["required"], len(row["disciplines"])):
            changes.fault(entry, "required", obstacle)
        others = [g for key, g in groups.items() if key[:2] == curriculum and key[2] != row["name"]]
        for code in sorted(row["disciplines"]):
            if (*curriculum, code) not in planned:
                text = _("%(code)s is not in this curriculum. Add it to %(table)s first.")
                cause = text % {"code": code, "table": TABLES["curricula"].title}
                changes.fault(entry, "disciplines", cause)
            for other in others:
                if code in other["disciplines"]:
                    changes.fault(entry, "disciplines", two_groups_text(code, other["name"]))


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
            if obstacle := one_per_person.email_obstacle(
                changes.access.user, record, entry.row["email"]
            ):
                changes.fault(entry, "email", obstacle)

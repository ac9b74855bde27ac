"""What an import must satisfy beyond single cells: whose records they are, and that they fit
together."""

from collections import defaultdict
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from courses.accounts import people
from courses.curriculum import requisites
from courses.db import bulk
from courses.importing.current import cohort_label
from courses.importing.schema import Row
from courses.importing.values import BadValueError
from courses.models import Curriculum, Professor, Student

if TYPE_CHECKING:
    from courses.importing.plan import Entry, Plan

_LIKELY_WEEKLY = 14
"""Above this, a load may well be for the whole term: the least such load in use is 15."""


def permit(plan: "Plan", table: str) -> Callable[[Row, Row | None], bool]:
    """Whether the user may import a row over the old one. Anyone may import what changes nothing,
    except of students, where even that would reveal something."""
    if plan.access.has_all_courses:
        return lambda row, old: True
    mine = set(plan.access.courses.values_list("code", flat=True))
    if table in ("history", "owed"):
        students = plan.after("students")
        return lambda row, old: students.get((row["student"],), {}).get("course") in mine
    if table == "students":
        return lambda row, old: {row["course"], (old or row)["course"]} <= mine
    if table in ("professors", "qualifications"):
        course = {key[0]: row["course"] for key, row in plan.after("disciplines").items()}
        if table == "qualifications":
            return lambda row, old: row == old or course.get(row["discipline"]) in mine
        teaches = defaultdict(set)
        for professor, discipline in plan.before("qualifications"):
            teaches[professor].add(course[discipline])
        return lambda row, old: row == old or bool(teaches.get(row["code"], mine) & mine)
    column = "code" if table == "courses" else "course"
    return lambda row, old: row == old or {row.get(column), (old or row).get(column)} <= mine


def complete(plan: "Plan", entry: "Entry", given: Row, old: Row | None) -> bool:
    """Settle the values that depend on other values. False if one is at fault."""
    table, row, before = entry.source.table.name, entry.row, plan.fault_count
    if table == "disciplines":
        for name in ("prerequisites", "corequisites", "equivalents"):
            try:
                row[name] = frozenset(map(plan.directory(table).find, row[name]))
            except BadValueError as error:
                plan.fault(entry, name, str(error))
        row["equivalents"] -= {row["code"]}
        if given.get("name") and "undescribed" not in given:
            row["undescribed"] = False
        if given.get("load") is not None:
            _settle_load(plan, entry, old)
    elif table == "professors":
        row["disliked_slots"] &= ~row["closed_slots"]
        row["preferred_slots"] &= ~(row["closed_slots"] | row["disliked_slots"])
        if not row["teaches"]:
            row |= {"hours": None, "closed_slots": 0, "preferred_slots": 0, "disliked_slots": 0}
    elif table == "students" and row["period"] is None:
        row |= {"group": "A", "limit": None, "closed_slots": 0}
    return plan.fault_count == before


def _settle_load(plan: "Plan", entry: "Entry", old: Row | None) -> None:
    load, weeks = entry.row["load"], plan.weeks
    if weeks is None and load > _LIKELY_WEEKLY and load != (old or {}).get("load"):
        plan.asks_for_weeks = True
        plan.fault(
            entry,
            "load",
            _("%(load)s may be the hours of the whole term. Say above how loads are given.")
            % {"load": load},
        )
    elif load % (weeks or 1) or load // (weeks or 1) > 999:
        plan.fault(
            entry,
            "load",
            _("%(load)s hours do not make a whole number of lessons in each of %(weeks)s weeks.")
            % {"load": load, "weeks": weeks},
        )
    else:
        entry.row["load"] //= weeks or 1


def check(plan: "Plan", table: str) -> None:
    entries = plan.outcomes[table].entries
    if table == "disciplines":
        _check_cycles(plan, entries)
        _check_equivalences(plan, entries)
    if table in ("professors", "students"):
        _check_emails(plan, table)
    if table == "term":
        for entry in entries:
            first, last = entry.row["starts"], entry.row["ends"]
            if first and last and not 0 <= (last - first).days <= 400:
                plan.fault(entry, "ends", _("It must come after the first day, within 400 days."))
    if table in ("cohorts", "students"):
        _check_curricula(plan, entries)
    if table in ("offerings", "students"):
        for entry in (e for e in entries if e.row["period"] is not None):
            label = cohort_label(entry.row["course"], entry.row["period"], entry.row["group"])
            if label not in plan.directory("cohorts").codes:
                plan.fault(
                    entry,
                    "group",
                    _("There is no cohort %(name)s this term. Add it first.") % {"name": label},
                )
    if table == "offerings":
        loads = {key[0]: row["load"] for key, row in plan.after("disciplines").items()}
        for entry in (e for e in entries if loads.get(e.row["discipline"]) == 0):
            plan.fault(entry, "discipline", _("Its weekly load is 0."))
    if table == "students" and any(
        e.row["period"] is None or not e.row["curriculum"]
        for e in plan.outcomes[table].added.values()
    ):
        plan.note(
            _(
                "New students with no period are not enrolled this term, and those with no "
                "curriculum owe only what is listed for them."
            )
        )


def _check_curricula(plan: "Plan", entries: list["Entry"]) -> None:
    known = {key[:2] for key in plan.after("curricula")}
    known.update(Curriculum.objects.values_list("course__code", "name"))
    for entry in entries:
        row = entry.row
        if row["curriculum"] and (row["course"], row["curriculum"]) not in known:
            plan.fault(
                entry,
                "curriculum",
                _("The course %(course)s has no curriculum %(curriculum)s.") % row,
            )


def _check_cycles(plan: "Plan", entries: list["Entry"]) -> None:
    rows = {key[0]: row for key, row in plan.after("disciplines").items()}
    graph = {code: sorted(row["prerequisites"]) for code, row in rows.items()}
    for entry in entries:
        if path := requisites.path_to(graph, graph[entry.row["code"]], entry.row["code"]):
            names = [rows[code]["name"] for code in reversed(path)]
            plan.fault(entry, "prerequisites", requisites.cycle_text(names))


def _check_equivalences(plan: "Plan", entries: list["Entry"]) -> None:
    if plan.access.has_all_courses:
        return
    mine = set(plan.access.courses.values_list("code", flat=True))
    before, after = plan.before("disciplines"), plan.after("disciplines")
    foreign = {key[0] for key, row in after.items() if row["course"] not in (None, *mine)}
    old, new = (
        requisites.Equivalences({key[0]: row["equivalents"] for key, row in rows.items()})
        for rows in (before, after)
    )
    for entry in entries:
        if joined := old.newly_joined(new.merged([entry.row["code"]]) & foreign):
            plan.fault(entry, "equivalents", requisites.foreign_text(sorted(joined)))


def _check_emails(plan: "Plan", table: str) -> None:
    model: Any = Professor if table == "professors" else Student
    readdressed = {
        key[0]: entry
        for key, entry in plan.outcomes[table].changed.items()
        if entry.row["email"] != plan.before(table)[key]["email"]
    }
    for codes in bulk.batches(readdressed):
        for record in model.objects.filter(code__in=codes).select_related("user"):
            entry = readdressed[record.code]
            if obstacle := people.email_obstacle(plan.access.user, record, entry.row["email"]):
                plan.fault(entry, "email", obstacle)

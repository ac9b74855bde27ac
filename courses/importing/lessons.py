"""A timetable made by hand becomes a draft, which is scored like any other."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from courses import models
from courses.importing import values
from courses.importing.plan import Entry, Plan
from courses.scheduling import versions
from courses.scheduling.loading import TermData, term_data, term_outline
from solver.diagnosis import class_name
from solver.model import Cohort, Problem, Timetable
from solver.rules import check_timetable
from solver.text import plain_name


def _cohort_words(text: str) -> frozenset[str]:
    found = re.findall(r"\d+|[a-z][a-z0-9]*", re.sub(r"(?<=\d) ?o\b", " ", values.words(text)))
    return frozenset(found) - {"periodo", "period", "turma"}


class _Finder:
    def __init__(self, data: TermData) -> None:
        self.problem = data.problem
        self.cohorts: dict[frozenset[str], set[Cohort]] = defaultdict(set)
        for key in data.problem.offerings_by_cohort:
            row = data.cohorts[key]
            for course in (row.course.code, row.course.name):
                for group in (row.group.removesuffix(f"-{row.course.code}"), ""):
                    self.cohorts[_cohort_words(f"{course} {row.period} {group}")].add(key)

    def cohort(self, entry: Entry) -> Cohort:
        row = entry.row
        host = row["cohort"].split(" + ")[0]
        found = self.cohorts.get(
            _cohort_words(f"{row.get('course') or ''} {row.get('period') or ''} {host}"), ()
        )
        if len(found) != 1:
            text = _(
                "“%(value)s” does not name one cohort with offerings this term. Write course, "
                "period and group, as ADM 3 A."
            )
            raise values.BadValueError(text % {"value": row["cohort"]})
        return min(found)

    def offering(self, cohort: Cohort, given: str, subgroup: str | None) -> str:
        def is_it(key: str) -> bool:
            discipline = self.problem.discipline_of(key)
            return values.words(given).lstrip("0") in (
                values.words(name).lstrip("0") for name in (discipline.id, discipline.name)
            )

        found = list(filter(is_it, self.problem.offerings_by_cohort[cohort]))
        subgroups = {key: self.problem.offerings[key].subgroup or "" for key in found}
        if len(set(subgroups.values())) > 1:
            found = [
                key for key in found if plain_name(subgroups[key]) == plain_name(subgroup or "")
            ]
            if not found:
                text = _("Say in the column “Subgroup” which of these it is: %(names)s.")
                names = ", ".join(sorted(filter(None, subgroups.values())))
                raise values.BadValueError(text % {"names": names})
        if len(found) != 1:
            raise values.BadValueError(
                _("“%(value)s” does not name one of the offerings of %(cohort)s.")
                % {"value": given, "cohort": cohort}
            )
        return found[0]


@dataclass
class _Class:
    """What the rows have said of one offering so far."""

    slots: int = 0
    professors: list[str] = field(default_factory=list)
    room: str | None = None

    def add_professors(self, problem: Problem, key: str, given: tuple[str, ...]) -> None:
        if not problem.professors.keys() >= set(given):
            raise values.BadValueError(_("This professor does not teach this term."))
        team = list(dict.fromkeys([*self.professors, *given]))
        if len(team) > (needed := problem.offerings[key].professor_count):
            text = _(
                "The rows give this class to %(names)s, and “Professors at once” is %(needed)s."
            )
            names = ", ".join(map(problem.professor_name, team))
            raise values.BadValueError(text % {"names": names, "needed": needed})
        self.professors = team

    def set_room(self, problem: Problem, key: str, given: str) -> None:
        """The column counts only for a class whose room is the timetable's to choose."""
        if not given or not problem.chooses_room(key):
            return
        rooms = [self.room] if self.room else list(filter(None, problem.rooms_for(key)))
        alike = [room for room in rooms if plain_name(room) == plain_name(given)]
        if not alike:
            options = _("one of these: %(options)s") % {"options": ", ".join(rooms)}
            raise values.bad_value(options, given)
        self.room = given if given in alike else alike[0]


def _read_classes(plan: Plan, data: TermData) -> dict[str, _Class]:
    finder, classes = _Finder(data), defaultdict[str, _Class](_Class)
    for entry in plan.lessons:
        row, column = entry.row, "cohort"
        try:
            cohort = finder.cohort(entry)
            column = "discipline"
            key = finder.offering(cohort, row["discipline"], row.get("subgroup"))
            column = "start"
            if row["start"]:
                start, end = row["start"]
                classes[key].slots |= values.slots_on(
                    data.clock, row["day"], start, row.get("end") or end
                )
            elif not data.problem.discipline_of(key).unscheduled_hours:
                raise values.BadValueError(_("It cannot be empty."))
            column = "professor"
            classes[key].add_professors(data.problem, key, row["professor"])
            column = "room"
            classes[key].set_room(data.problem, key, row.get("room", ""))
        except values.BadValueError as error:
            plan.fault(entry, column, str(error))
    return classes


def _best_room(problem: Problem, key: str, classes: dict[str, _Class]) -> str | None:
    """For a class that needs a type of room, and whose rows name none: the largest free one."""
    slots = classes[key].slots
    taken = {
        other.room or problem.named_room(other_key)
        for other_key, other in classes.items()
        if other.slots & slots
    }

    def merit(name: str) -> tuple[bool, float]:
        room = problem.room(name)
        is_free = name not in taken and not slots & ~room.open_slots
        return is_free, math.inf if room.capacity is None else room.capacity

    return max(filter(None, problem.rooms_for(key)), key=merit, default=None)


def _note_unstated_shapes(plan: Plan, problem: Problem, timetable: Timetable) -> None:
    """A hand-made timetable often has three in a row where the data still says pairs."""
    names = [
        class_name(problem, key)
        for key, placement in timetable.items()
        if not problem.offerings[key].lessons
        and placement.slots.bit_count() == problem.slot_count(key)
        and len(placement.lessons) > len(problem.lesson_lengths(key))
    ]
    if names:
        text = _(
            "These classes are not in pairs: %(names)s. If that is as it should be, give their "
            "disciplines' lessons, such as 3 or 1+1."
        )
        plan.note(text % {"names": "; ".join(names)})


def read_timetable(plan: Plan) -> Timetable:
    """It may break rules: the draft then shows which. Rows that cannot be read are faults of the
    plan."""
    data = term_outline(plan.term)
    problem, classes = data.problem, _read_classes(plan, data)
    for key, one in classes.items():
        if problem.chooses_room(key) and not one.room:
            one.room = _best_room(problem, key, classes)
    timetable = {
        key: problem.place(key, problem.lessons_in(key, one.slots), one.professors, one.room)
        for key, one in classes.items()
    }
    _note_unstated_shapes(plan, problem, timetable)
    if timetable and (broken := check_timetable(data.problem, timetable)):
        plan.note(
            _(
                "Rules that this timetable breaks: %(count)s. The grid will show them. A row with "
                "no end time counts as one slot."
            )
            % {"count": len(broken)}
        )
    return timetable


def same_import(term: models.Term, timetable: Timetable) -> models.Version | None:
    data = term_outline(term)
    earlier = term.versions.filter(origin=models.Version.Origin.IMPORTED)
    return next(
        (version for version in earlier if versions.timetable_of(version, data) == timetable), None
    )


def save_timetable(
    term: models.Term, timetable: Timetable, name: str, author: models.User | None
) -> models.Version:
    data = term_data(term)
    bound = None if check_timetable(data.problem, timetable) else data.bound
    grades = data.grader.grade(timetable, seconds=5).grades
    return versions.save_version(
        data,
        timetable,
        grades,
        origin=models.Version.Origin.IMPORTED,
        name=name,
        author=author,
        bound=bound,
    )

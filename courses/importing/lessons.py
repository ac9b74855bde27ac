"""A timetable made by hand becomes a draft, which is scored like any other."""

import re
from collections import defaultdict

from django.utils.translation import gettext as _

from courses import models
from courses.importing import values
from courses.importing.plan import Entry, Plan
from courses.scheduling import versions
from courses.scheduling.loading import TermData, term_data, term_outline
from solver.model import Cohort, Placement, Timetable
from solver.rules import check_timetable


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

    def offering(self, cohort: Cohort, given: str) -> str:
        def is_it(key: str) -> bool:
            discipline = self.problem.discipline_of(key)
            return values.words(given).lstrip("0") in (
                values.words(name).lstrip("0") for name in (discipline.id, discipline.name)
            )

        found = list(filter(is_it, self.problem.offerings_by_cohort[cohort]))
        if len(found) != 1:
            raise values.BadValueError(
                _("“%(value)s” does not name one of the offerings of %(cohort)s.")
                % {"value": given, "cohort": cohort}
            )
        return found[0]


def read_timetable(plan: Plan) -> Timetable:
    """It may break rules: the draft then shows which. Rows that cannot be read are faults of the
    plan."""
    data = term_outline(plan.term)
    finder = _Finder(data)
    timetable: dict[str, Placement] = {}
    for entry in plan.lessons:
        row, column = entry.row, "cohort"
        try:
            cohort = finder.cohort(entry)
            column = "discipline"
            key = finder.offering(cohort, row["discipline"])
            column = "start"
            slots = values.slots_on(
                data.clock, row["day"], row["start"][0], row.get("end") or row["start"][1]
            )
            column = "professor"
            earlier = timetable.get(key)
            professor = earlier.professor if earlier else row["professor"]
            if professor not in data.problem.professors:
                raise values.BadValueError(_("This professor does not teach this term."))
            if professor != row["professor"]:
                raise values.BadValueError(
                    _("An earlier row gives this class to %(name)s, and a class has one professor.")
                    % {"name": data.problem.professors[professor].name}
                )
            lessons = [*(earlier.lessons if earlier else ()), *data.problem.week.lessons(slots)]
            timetable[key] = data.problem.place(key, lessons, [professor])
        except values.BadValueError as error:
            plan.fault(entry, column, str(error))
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

"""Classes for which nobody is hired, and the placeholders that let the timetable hold them."""

from collections import defaultdict

from django.utils.translation import gettext as _

from courses import models
from courses.db import bulk
from courses.db.revisions_and_locks import data_changed
from courses.problem.term_data import TermData
from solver.model import Cohort, Problem


def professors_lacking(problem: Problem, offering: str) -> int:
    """How many more hired, qualified professors an offering needs than the term has."""
    record = problem.offerings[offering]
    qualified = problem.qualified[record.discipline]
    hired = sum(not problem.professors[key].placeholder for key in qualified)
    return max(record.professor_count - hired, 0)


def add_vacancies(data: TermData) -> None:
    """Give the classes that lack a professor one who is to be hired. A placeholder cannot be in two
    rooms at once, so each cohort relies on its own."""
    problem = data.problem
    serving: dict[str, Cohort] = {}
    vacancies: dict[tuple[Cohort, int], set[int]] = defaultdict(set)
    for key, offering in problem.offerings.items():
        cohort, lacking = offering.cohorts[0], professors_lacking(problem, key)
        for professor in problem.qualified[offering.discipline]:
            is_placeholder = problem.professors[professor].placeholder
            if lacking and is_placeholder and serving.setdefault(professor, cohort) == cohort:
                lacking -= 1
        for number in range(1, lacking + 1):
            vacancies[cohort, number].add(data.offerings[key].discipline_id)
    professors = {
        (cohort, number): models.Professor(
            code=f"VAGA-{data.cohorts[cohort].pk}-{number}",
            name=_("To be hired (%(cohort)s)") % {"cohort": data.cohorts[cohort]},
            placeholder=True,
        )
        for cohort, number in vacancies
    }
    pks = bulk.upsert(models.Professor, professors.values(), ["name"])
    qualifications = {pks[row.code]: vacancies[key] for key, row in professors.items()}
    bulk.set_links(models.Professor.qualifications, qualifications)
    contracts = (models.Contract(term_id=data.term_id, professor_id=pk) for pk in qualifications)
    models.Contract.objects.bulk_create(contracts, bulk.BATCH, ignore_conflicts=True)
    data_changed(data.term_id)

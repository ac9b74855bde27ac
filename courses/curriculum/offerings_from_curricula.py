"""The offerings that cohorts' curricula call for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from courses import models
from courses.curriculum.equivalences import Coverage
from courses.curriculum.offerings_last_given import Precedents
from courses.curriculum.owed_and_passed import newest_curricula
from courses.db import bulk
from courses.db.revisions_and_locks import data_changed


def due_offerings(
    term: models.Term,
    cohorts: Iterable[models.Cohort],
    also: Mapping[int, list[models.Discipline]] | None = None,
    precedents: Precedents | None = None,
) -> list[models.Offering]:
    """Unsaved offerings for what each cohort's period holds and it does not attend yet, under
    that code or one that counts for it, and for their parts. A cohort with no curriculum follows
    its course's newest. `also` gives further disciplines, by the cohort's row number."""
    newest = newest_curricula()
    planned = defaultdict(list)
    for period in models.Period.objects.prefetch_related("disciplines__parts"):
        planned[period.curriculum_id, period.number] = [
            d for d in period.disciplines.all() if d.load and not d.part_of_id
        ]
    attended = defaultdict(set)
    for attending in ("cohort", "joint_cohorts"):
        for cohort_pk, discipline_pk in term.offerings.values_list(attending, "discipline"):
            attended[cohort_pk].add(discipline_pk)
    coverage, precedents = Coverage(), precedents or Precedents(term)
    due: list[models.Offering] = []
    for cohort in cohorts:
        curriculum = cohort.curriculum_id or newest.get(cohort.course_id, 0)
        wanted = [*planned[curriculum, cohort.period], *(also or {}).get(cohort.pk, ())]
        for discipline in _lacking(dict.fromkeys(wanted), attended[cohort.pk], coverage):
            due += precedents.offerings_of(discipline, cohort)
    return due


def _lacking(
    planned: Iterable[models.Discipline], attended: set[int], coverage: Coverage
) -> Iterator[models.Discipline]:
    """The planned disciplines and parts that a cohort does not attend. Of equivalent ones only the
    first counts. A cohort that attends an equivalent instead has no use for the parts either."""
    covered = coverage.covered_by(attended)

    def is_lacking(discipline: models.Discipline) -> bool:
        return bool(discipline.load) and coverage.class_of(discipline.pk) not in covered

    for whole in planned:
        if is_lacking(whole) or whole.pk in attended:
            yield from filter(is_lacking, [whole, *whole.parts.all()])
            covered.add(coverage.class_of(whole.pk))


def add_offerings(term: models.Term, offerings: list[models.Offering]) -> None:
    models.Offering.objects.bulk_create(offerings, bulk.BATCH)
    data_changed(term.pk)

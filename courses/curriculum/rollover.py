"""Fill a term from curricula, or from the term before."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.db.models import Max

from courses import models
from courses.curriculum.histories import histories
from courses.curriculum.requisites import Coverage
from courses.curriculum.terms import create_term
from courses.db import bulk
from courses.db.revisions import data_changed, take_turn
from courses.models.fields import new_token
from courses.models.plain_fields import plain_values

_AS_IT_WAS_SPLIT = ("subgroup", "capacity", "professor_count", "lessons", "room_type", "room_id")


def due_offerings(cohorts: Iterable[models.Cohort]) -> list[models.Offering]:
    """Unsaved offerings for what each cohort's period holds and it does not attend yet, under
    that code or one that counts for it, and for their parts. A cohort with no curriculum follows
    its course's newest."""
    cohorts = list(cohorts)
    newest = dict(models.Curriculum.objects.order_by("pk").values_list("course", "pk"))
    planned = defaultdict(list)
    for period in models.Period.objects.prefetch_related("disciplines__parts"):
        planned[period.curriculum_id, period.number] = [
            d for d in period.disciplines.all() if d.load and not d.part_of_id
        ]
    offerings = models.Offering.objects.filter(term__in={cohort.term_id for cohort in cohorts})
    attended = defaultdict(set)
    for attending in ("cohort", "joint_cohorts"):
        for cohort_pk, discipline_pk in offerings.values_list(attending, "discipline"):
            attended[cohort_pk].add(discipline_pk)
    coverage, patterns = Coverage(), _latest_patterns()
    due: list[models.Offering] = []
    for cohort in cohorts:
        curriculum = cohort.curriculum_id or newest.get(cohort.course_id, 0)
        for discipline in _lacking(
            planned[curriculum, cohort.period], attended[cohort.pk], coverage
        ):
            due += (
                models.Offering(
                    term_id=cohort.term_id, cohort=cohort, discipline=discipline, **values
                )
                for values in patterns.get(discipline.pk, [{}])
            )
    return due


def _lacking(
    planned: list[models.Discipline], attended: set[int], coverage: Coverage
) -> Iterator[models.Discipline]:
    """A cohort that attends an equivalent instead has no use for the parts either."""
    covered = coverage.covered_by(attended)

    def is_lacking(discipline: models.Discipline) -> bool:
        return bool(discipline.load) and covered.isdisjoint(coverage.classes_of([discipline.pk]))

    for whole in planned:
        if is_lacking(whole) or whole.pk in attended:
            yield from filter(is_lacking, [whole, *whole.parts.all()])


def _latest_patterns() -> dict[int, list[dict[str, Any]]]:
    """For each discipline that was last offered to subgroups, or with several professors: the
    values of each offering that that cohort had of it."""
    latest_cohort: dict[int, int] = {}
    patterns = defaultdict(list)
    rows = models.Offering.objects.order_by("-term", "cohort", "subgroup")
    for row in rows.values("discipline", "cohort", *_AS_IT_WAS_SPLIT):
        discipline, cohort = row.pop("discipline"), row.pop("cohort")
        is_unusual = row["subgroup"] or row["professor_count"] > 1
        if latest_cohort.setdefault(discipline, cohort) == cohort and is_unusual:
            patterns[discipline].append(row)
    return dict(patterns)


def add_offerings(term: models.Term, offerings: list[models.Offering]) -> None:
    models.Offering.objects.bulk_create(offerings, bulk.BATCH)
    data_changed(term.pk)


@dataclass
class Rollover:
    """What was carried to the next term, for the page that asks to confirm it."""

    cohorts: int = 0
    offerings: int = 0
    professors: int = 0
    finished: int = 0
    """Students who owe nothing, and are not enrolled again."""
    new_cohorts: list[str] = field(default_factory=list)
    moves: list[tuple[str, str, int]] = field(default_factory=list)
    """The old cohort, the new one, and how many students go from one to the other."""


def _copy(rows: Iterable[Any], term: models.Term, **renumbered: dict[int, Any]) -> dict[int, Any]:
    """Old row number -> its copy in the new term. `renumbered` maps foreign keys likewise."""
    copies = {row.pk: row for row in rows}
    for row in copies.values():
        row.pk, row.term = None, term
        for name, targets in renumbered.items():
            setattr(row, name, targets.get(getattr(row, f"{name}_id")))
    if copies:
        type(row).objects.bulk_create(copies.values(), bulk.BATCH)
    return copies


def roll_over(source: models.Term, term: models.Term, preview: bool) -> Rollover:
    """Fill the unsaved `term` from the one before it.

    Rows are copied whole, so a new field goes along by itself. Pins, holidays and choices in grades
    stay behind. As in any new term, studying ahead has a limit, even if the source had none. A
    preview is the real thing, undone.
    """
    with transaction.atomic():
        take_turn()
        term.comfort_weights = source.comfort_weights
        for name, value in plain_values(source).items():
            setattr(term, name, value)
        term.periods_ahead = source.periods_ahead or 0
        create_term(term, source.clock, source.week.disliked_slots)
        shifts = _copy(source.shifts.all(), term)
        cohorts = _copy(source.cohorts.select_related("course"), term, shift=shifts)
        offerings, contracts = list(source.offerings.all()), list(source.contracts.all())
        for row in offerings:
            row.uid, row.pinned_slots, row.pinned_professor = new_token(), 0, None
        for contract in contracts:
            contract.answered_at = None
        guests = bulk.links_of(models.Offering.joint_cohorts, term=source)
        copies = _copy(offerings, term, cohort=cohorts)
        links = {
            copies[pk].pk: [cohorts[guest].pk for guest in found] for pk, found in guests.items()
        }
        bulk.set_links(models.Offering.joint_cohorts, links)
        _copy(contracts, term)
        _copy(source.room_uses.all(), term)
        summary = Rollover(cohorts=len(cohorts), offerings=len(copies), professors=len(contracts))
        _promote(source, term, cohorts, summary)
        data_changed(term.pk)
        transaction.set_rollback(preview)
    return summary


def _promote(
    source: models.Term, term: models.Term, cohorts: dict[int, models.Cohort], summary: Rollover
) -> None:
    """Each active student goes up one period, in the same group, as far as the course's last."""
    last = dict(models.Discipline.objects.values_list("course").annotate(Max("period")).order_by())
    known = {(c.course_id, c.period, c.group): c for c in cohorts.values()}
    records = histories(source.pk, enrolments__term=source)
    moves: Counter[tuple[str, str]] = Counter()
    enrolments, created = [], []
    for enrolment in source.enrolments.filter(student__status=models.Student.Status.ACTIVE):
        if not records[enrolment.student_id].owed:
            summary.finished += 1
            continue
        old = cohorts[enrolment.cohort_id]
        period = old.period + 1 if old.period < last.get(old.course_id, 0) else old.period
        place = old.course_id, period, old.group
        if place not in known:
            same = {
                name: getattr(old, name) for name in ("course", "group", "curriculum_id", "shift")
            }
            known[place] = term.cohorts.create(period=period, **same)
            created.append(known[place])
        enrolment.cohort = known[place]
        enrolments.append(enrolment)
        moves[str(old), str(known[place])] += 1
    _copy(enrolments, term)
    due = due_offerings(created)
    add_offerings(term, due)
    summary.offerings += len(due)
    summary.new_cohorts = sorted(map(str, created))
    summary.moves = [(*move, count) for move, count in sorted(moves.items())]

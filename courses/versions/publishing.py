"""Publishing makes a new, immutable version: the chosen courses from a draft, and all others as
they were last published."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise

from django.db import transaction
from django.utils.translation import gettext as _

from courses import models
from courses.dates.publications import published_periods, usual_first_day
from courses.db import bulk
from courses.display.labels import short_date
from courses.errors import RefusedError
from courses.problem.term_data import term_data
from courses.versions import storing
from courses.versions.comparing import Comparison
from courses.versions.proofs import best_proof, record_missing_proof
from courses.versions.signals import publishing, version_published
from courses.versions.violations import describe
from solver.model import HALF_TERM, Grades, Placement, teaching_hours
from solver.rules import Violation, broken_locks, check_grades, check_timetable

_SEATING_SECONDS = 2


@dataclass
class Publication:
    """What publishing some courses from a draft would give. Nothing is written."""

    draft: models.Version
    courses: Collection[int]

    def __post_init__(self) -> None:
        data = self.data = term_data(self.draft.term)
        self.previous = storing.published_version(self.draft.term)
        self.ours = {key for key in data.offerings if data.course_of(key) in self.courses}
        self.drafted = storing.timetable_of(self.draft, data)
        self.standing = storing.timetable_of(self.previous, data) if self.previous else {}
        theirs = {key: placed for key, placed in self.standing.items() if key not in self.ours}
        ours = {key: placed for key, placed in self.drafted.items() if key in self.ours}
        self.timetable = theirs | ours

    @cached_property
    def grades(self) -> Grades:
        data, timetable = self.data, storing.staffed(self.timetable)
        drafted = storing.grades_of(self.draft, data)
        if timetable == self.drafted and self.draft.revision == data.revision:
            grades = {code: drafted.get(code, ()) for code in data.problem.students}
        else:
            best = data.grader.grade(
                timetable, _SEATING_SECONDS, held=data.grader.held(drafted)
            ).grades
            grades = dict(data.grader.steady(timetable, best, drafted))
        if self.previous:
            return data.grader.steady(timetable, grades, storing.grades_of(self.previous, data))
        return grades

    @cached_property
    def obstacles(self) -> list[str]:
        """A sentence for each broken rule that stops the publication. A rule broken only among
        other courses' classes is theirs to mend, and stops nobody else."""
        problem, found = self.data.problem, []
        broken = check_timetable(problem, self.timetable)
        if not any(map(self._concerns_us, broken)):
            broken = self._clashes_in_former_rooms()
            broken += check_grades(problem, self.timetable, self.grades)
            broken += broken_locks(problem, self.grades)
        for violation in broken:
            if self._concerns_us(violation):
                text = describe(self.data, violation)
                if not self.ours.issuperset(violation.offerings):
                    text += " " + _("The other course's class is already published.")
                found.append(text)
        return found

    def _concerns_us(self, violation: Violation) -> bool:
        """Whether a violation involves our courses. The budget names no class, so it concerns a
        publication that would add to the payroll."""
        if violation.offerings:
            return not self.ours.isdisjoint(violation.offerings)
        problem = self.data.problem
        return teaching_hours(problem, self.timetable) > teaching_hours(problem, self.standing)

    def _clashes_in_former_rooms(self) -> list[Violation]:
        """Our classes' clashes with those of other courses that stay published in the room that
        they had, although their offering has named another since."""
        data, former = self.data, {}
        for row in self.previous.classes.exclude(room="") if self.previous else ():
            key = data.key_of_uid.get(row.uid, "")
            if key in self.timetable and key not in self.ours:
                now = self.timetable[key]
                if row.room != storing.room_name(data, key, now):
                    former[key] = _in_room(now, row.room)
        if not former:
            return []
        ours = {
            key: _in_room(placed, storing.room_name(data, key, placed) or None)
            for key, placed in self.timetable.items()
            if key in self.ours
        }
        return [
            violation
            for violation in check_timetable(data.problem, former | ours, whole=False)
            if len(violation.offerings) > 1 and former.keys() & violation.offerings
        ]


def _in_room(placement: Placement, room: str | None) -> Placement:
    lessons, professors = placement.lessons, placement.professors
    return Placement.of(lessons, professors, room, placement.regime, placement.half)


def publish(
    draft: models.Version,
    edition: int,
    courses: Collection[int],
    author: models.User,
    site: str = "",
    first_day: date | None = None,
) -> models.Version:
    """Publish the `edition` that the user saw, or refuse if it has changed or breaks a rule. Given
    the `site`'s address, it writes to those whose week changes. Once classes have begun, it holds
    from `first_day`, which by default is today."""
    term_data(draft.term)  # read before taking the lock
    with transaction.atomic():
        number = storing.next_number(draft.term_id)
        draft.refresh_from_db()
        if draft.edition != edition:
            raise RefusedError(_("The draft was changed meanwhile. Check it, and publish again."))
        plan = Publication(draft, courses)
        if plan.obstacles:
            raise RefusedError(_("It cannot be published while a rule is broken."))
        first_day = _checked_first_day(plan, first_day)
        data, staffed = plan.data, storing.staffed(plan.timetable)
        record_missing_proof(draft, data)
        proof = best_proof(data, data.bound)
        version = models.Version.objects.create(
            term_id=draft.term_id,
            number=number,
            origin=models.Version.Origin.PUBLISHED,
            parent=draft,
            first_day=first_day,
            author=author,
            bound=proof["bound"],
            proof=proof,
            **storing.totals(data, staffed, plan.grades),
        )
        storing.save_classes(
            version, data, {key: staffed[key] for key in plan.ours & staffed.keys()}
        )
        storing.save_grades(version, data, plan.grades)
        if plan.previous:
            _carry_over(plan, plan.previous, version)
        if site:
            publishing.send(models.Version, version=version, previous=plan.previous, site=site)
    version_published.send(models.Version, version=version)
    return version


def _checked_first_day(plan: Publication, asked: date | None) -> date | None:
    """The day from which the publication holds. A day before another course's last change is
    refused: carrying that course over would bring its change forward, or rewrite what it taught."""
    term = models.Term.objects.get(pk=plan.draft.term_id)
    usual = usual_first_day(term, plan.previous)
    if usual is None or asked is None or term.starts is None or term.ends is None:
        return usual
    if not term.starts <= asked <= term.ends:
        text = _("The first day must be in the term, from %(starts)s to %(ends)s.")
        raise RefusedError(
            text % {"starts": short_date(term.starts), "ends": short_date(term.ends)}
        )
    for earlier, later in reversed(list(pairwise(published_periods(term)))):
        if later.first <= asked:
            break
        changed = {one.item.course_id for one in Comparison(earlier.source, later.source).classes}
        if others := models.Course.objects.filter(pk__in=changed.difference(plan.courses)):
            text = _(
                "The timetable of %(courses)s changes on %(day)s. Choose that day or a later one, "
                "or publish those courses too."
            )
            names = ", ".join(course.code for course in others)
            raise RefusedError(text % {"courses": names, "day": short_date(later.first)})
    return asked


def _carry_over(plan: Publication, previous: models.Version, version: models.Version) -> None:
    """Copy the other courses' classes as they were published, and ask the students whose week has
    changed to approve it again."""
    data, others = plan.data, []
    for row in previous.classes.all():
        key = data.key_of_uid.get(row.uid)
        was_withdrawn_by_others = not key and row.course_id and row.course_id not in plan.courses
        if was_withdrawn_by_others or (key and key not in plan.ours):
            row.pk, row.version = None, version
            row.lessons = storing.carried_lessons(row, previous.clock, version.clock)
            if key:  # the grades were given today's seats
                row.seats = data.problem.seats(key, plan.timetable[key].room)
            others.append(row)
    models.ScheduledClass.objects.bulk_create(others, bulk.BATCH)
    changed = Comparison(previous, version).students(version.grades.all())
    for batch in bulk.batches(change.grade.student_id for change in changed):
        version.term.responses.filter(student__in=batch).update(outdated=True)


def changing_half_term(draft: models.Version) -> list[models.ScheduledClass]:
    """The draft's half-term classes that were last published in the other half. From a day in
    mid-term, such a class is taught twice, or only in part."""
    previous = storing.published_version(draft.term)
    if previous is None:
        return []
    halves = dict(previous.classes.filter(regime=HALF_TERM).values_list("uid", "half"))
    drafted = draft.classes.filter(regime=HALF_TERM)
    return [item for item in drafted if halves.get(item.uid, item.half) != item.half]


def published_since(draft: models.Version) -> set[int | None]:
    """The courses that were published, from other drafts, after this one was made."""
    found: set[int | None] = set()
    earlier = None
    for version in draft.term.versions.published().select_related("parent").order_by("number"):
        is_from_another_draft = not version.is_amendment and version.parent_id != draft.pk
        if is_from_another_draft and version.number > draft.number:
            changed = (
                [c.item for c in Comparison(earlier, version).classes]
                if earlier
                else version.classes.all()
            )
            found.update(item.course_id for item in changed)
        earlier = version
    return found

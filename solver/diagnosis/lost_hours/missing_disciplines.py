"""Why owed disciplines are missing from a student's grade."""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple

from solver.diagnosis.lost_hours.spare_hours import SpareHours
from solver.diagnosis.wording import either, in_turn
from solver.model import Discipline, Ids, Problem, Student, Timetable, closable
from solver.model.eligibility import eligible, equivalence_classes_of, needs_met_by
from solver.model.findings import class_name, class_names
from solver.model.parts import part_sections
from solver.model.ready_and_wanted import missing_hours, missing_prerequisites, record_of
from solver.text import Message, gettext_noop


class Obstacle(StrEnum):
    """Why a discipline is not in a grade, from the nearest miss to the farthest."""

    NONE = "none"
    NO_SEAT = "no_seat"
    CLASH = "clash"
    """Another class of the grade is at its time, or counts for the same."""
    LIMIT = "limit"
    """The weekly limit, or a quota of electives."""
    CLOSED = "closed"
    COREQUISITE = "corequisite"
    """A co-requisite, or one of its parts, is not in the grade."""
    REMOVED = "removed"
    PREREQUISITE = "prerequisite"
    """A prerequisite, or some hours, are still to be passed. A waiver lifts both."""
    PERIOD = "period"
    AHEAD = "ahead"
    NOT_OFFERED = "not_offered"

    @property
    def distance(self) -> int:
        return list(Obstacle).index(self)


class Missing(NamedTuple):
    """An owed discipline that a grade lacks."""

    discipline: str
    obstacle: Obstacle
    why: Message
    offerings: tuple[str, ...] = ()
    """Its classes for which the student is eligible, clash or not."""


class _Reason(NamedTuple):
    obstacle: Obstacle
    why: Message


def _reason(obstacle: Obstacle, template: str, **values: object) -> _Reason:
    return _Reason(obstacle, Message(template, values))


_NOT_OFFERED = _reason(Obstacle.NOT_OFFERED, gettext_noop("Not offered this term."))
_STAYS_CLOSED = _reason(
    Obstacle.NOT_OFFERED, gettext_noop("Its class stays closed in this timetable.")
)


def _names(problem: Problem, keys: Iterable[str]) -> list[str]:
    known = problem.disciplines
    return sorted(known[key].name.strip() if key in known else key for key in keys)


def missing_disciplines(
    problem: Problem,
    timetable: Timetable,
    student: Student,
    grade: tuple[str, ...],
    seats_taken: Mapping[str, int],
    among: Ids | None = None,
) -> list[Missing]:
    """One entry for each owed discipline that neither the grade nor the history covers. A part is
    explained with its whole. With `among`, only those disciplines are looked at."""
    explainer = _Explainer(problem, timetable, student, grade, seats_taken)
    covered = explainer.record.passed | equivalence_classes_of(problem, grade)
    asked = student.owed if among is None else student.owed & among
    owed = [problem.disciplines[key] for key in sorted(asked & problem.disciplines.keys())]
    found = [
        explainer.explain(discipline)
        for discipline in owed
        if not discipline.part_of and problem.equivalence_class(discipline.id) not in covered
    ]
    return sorted(found, key=lambda missing: missing.obstacle.distance)


class _Explainer:
    """One student's grade, and the reasons that keep other classes out of it."""

    def __init__(
        self,
        problem: Problem,
        timetable: Timetable,
        student: Student,
        grade: tuple[str, ...],
        seats_taken: Mapping[str, int],
    ) -> None:
        self.problem, self.timetable, self.seats_taken = problem, timetable, seats_taken
        self.student, self.grade = student, grade
        self.record, self.options = record_of(problem, student), eligible(problem, student)
        self.spare = SpareHours(problem, student, grade)

    def explain(self, owed: Discipline) -> Missing:
        """Explain one discipline, by the class of it that comes nearest to being taken."""
        its_class = self.problem.equivalence_class(owed.id)
        covering = self.problem.offerings_covering.get(its_class, ())
        if not (offered := self._placed(covering)):
            stays_closed = not closable(self.problem).isdisjoint(covering)
            return Missing(owed.id, *(_STAYS_CLOSED if stays_closed else _NOT_OFFERED))
        if its_class in map(self.problem.equivalence_class, self.student.removed):
            why = Message(gettext_noop("Removed by the coordinator."))
            return Missing(owed.id, Obstacle.REMOVED, why)
        quota = self.spare.quota_against({its_class})
        if quota and not quota.most:
            why = Message(gettext_noop("The student needs no more electives of its group."))
            return Missing(owed.id, Obstacle.LIMIT, why)
        open_to_them = [key for key in offered if key in self.options]
        if not open_to_them and (reason := self._too_far_ahead(owed) or self._unready(owed)):
            return Missing(owed.id, *reason)
        takeable = tuple(key for key in open_to_them if not self._unoffered_parts(key))
        reasons = (self._as_reason_for(owed, key) for key in takeable or open_to_them or offered)
        return Missing(owed.id, *min(reasons, key=attrgetter("obstacle.distance")), takeable)

    def _placed(self, offerings: Iterable[str]) -> list[str]:
        return [key for key in offerings if key in self.timetable]

    def _as_reason_for(self, owed: Discipline, key: str) -> _Reason:
        """The obstacle to an offering. If that is of a replacement, the sentence says so."""
        problem, offered = self.problem, self.problem.discipline_of(key)
        if key in self.options:
            reason = self._obstacle(key)
        else:
            reason = self._unready(offered) or self._counted_twice(key) or _NOT_OFFERED
        is_equivalent = problem.equivalence_class(offered.id) == problem.equivalence_class(owed.id)
        if is_equivalent or reason is _NOT_OFFERED:
            return reason
        template = gettext_noop("%(name)s would count for it. %(why)s")
        return _reason(reason.obstacle, template, name=offered.name.strip(), why=reason.why)

    # What no timetable would change

    def _too_far_ahead(self, discipline: Discipline) -> _Reason | None:
        if self.record.is_within(discipline, self.problem.periods_ahead):
            return None
        text = gettext_noop("Belongs to period %(period)s: too far ahead for this term.")
        return _reason(Obstacle.AHEAD, text, period=self.record.period_of(discipline))

    def _unready(self, discipline: Discipline) -> _Reason | None:
        sentences = []
        if missing := missing_prerequisites(self.problem, self.record, discipline):
            names = sorted((either(_names(self.problem, one)) for one in missing), key=str)
            text = gettext_noop("Needs a pass in %(names)s first.")
            sentences.append(Message(text, {"names": names}))
        if short := missing_hours(self.problem, self.record, discipline):
            text = gettext_noop(
                "Needs %(hours)s hours passed first, and the student lacks %(short)s."
            )
            sentences.append(Message(text, {"hours": discipline.min_hours, "short": short}))
        if sentences:
            return _Reason(Obstacle.PREREQUISITE, in_turn(sentences))
        if self.record.period < discipline.min_period:
            text = gettext_noop("Open from period %(period)s on.")
            return _reason(Obstacle.PERIOD, text, period=discipline.min_period)
        return None

    def _unoffered_parts(self, key: str) -> list[str]:
        sections = part_sections(self.problem, self.problem.offerings[key].discipline)
        return [part for part, offerings in sections.items() if not self._placed(offerings)]

    # What this grade and this timetable are to blame for

    def _obstacle(self, key: str) -> _Reason:
        """What keeps out an offering for which the student is eligible."""
        problem = self.problem
        if parts := self._unoffered_parts(key):
            text = gettext_noop("Must be taken together with %(names)s, which is not offered.")
            return _reason(Obstacle.COREQUISITE, text, names=_names(problem, parts))
        if reason := self._counted_twice(key) or self._past_a_quota(key):
            return reason
        taken = [*self.grade, key]
        if reason := self._misfit(key, [*self.grade]):
            return reason
        for sections in part_sections(problem, problem.offerings[key].discipline).values():
            misfits = {section: self._misfit(section, taken) for section in self._placed(sections)}
            reasons = {section: reason for section, reason in misfits.items() if reason}
            if len(reasons) == len(misfits):
                nearest = min(reasons, key=lambda section: reasons[section].obstacle.distance)
                text = gettext_noop("%(part)s goes with it, and does not fit. %(why)s")
                obstacle, why = reasons[nearest]
                return _reason(obstacle, text, part=class_name(problem, nearest), why=why)
            taken.append(min(misfits.keys() - reasons.keys()))
        if lacking := self.options[key].needs - needs_met_by(problem, taken):
            text = gettext_noop("Must be taken together with %(names)s, which is not in the grade.")
            names = _names(problem, {need.discipline for need in lacking})
            return _reason(Obstacle.COREQUISITE, text, names=names)
        text = gettext_noop("Fits now: the data changed after this timetable was made.")
        return _reason(Obstacle.NONE, text)

    def _in_the_grade(self, classes: Ids) -> list[Message]:
        """The names of the grade's classes that settle any of these equivalence classes."""
        settling = [key for key in self.grade if key in self.options]
        return class_names(self.problem, (k for k in settling if self.options[k].settles & classes))

    def _counted_twice(self, key: str) -> _Reason | None:
        """The obstacle to a replacement, if the grade has one of the disciplines it counts for."""
        covers = self.problem.covers(self.problem.offerings[key].discipline)
        if self.spare.settled.isdisjoint(covers):
            return None
        text = gettext_noop("Cannot be taken beside %(names)s: both count for the same discipline.")
        return _reason(Obstacle.CLASH, text, names=self._in_the_grade(covers))

    def _past_a_quota(self, key: str) -> _Reason | None:
        if not (quota := self.spare.quota_against(self.options[key].settles)):
            return None
        text = gettext_noop("Would pass the quota of %(most)s in its group of electives.")
        if names := self._in_the_grade(quota.classes):
            text = gettext_noop(
                "The quota of %(most)s in its group of electives is taken by %(names)s."
            )
        return _reason(Obstacle.LIMIT, text, most=quota.most, names=names)

    def _misfit(self, key: str, beside: list[str]) -> _Reason | None:
        """Why a class finds no time, no hours or no seat beside others."""
        problem, student, placement = self.problem, self.student, self.timetable[key]
        if placement.slots & ~student.open_slots:
            text = gettext_noop("Meets when the student is not available.")
            return _reason(Obstacle.CLOSED, text)
        if rivals := [other for other in beside if self.timetable[other].times & placement.times]:
            text = gettext_noop("Clashes with %(names)s.")
            return _reason(Obstacle.CLASH, text, names=class_names(problem, rivals))
        if student.limit is not None and sum(map(problem.load, (*beside, key))) > student.limit:
            text = gettext_noop("Would pass the weekly limit of %(limit)s hours.")
            return _reason(Obstacle.LIMIT, text, limit=student.limit)
        seats = problem.seats(key, placement.room)
        if seats is None or self.seats_taken.get(key, 0) + student.weight <= seats:
            return None
        if seats == problem.offerings[key].capacity:
            text = gettext_noop("No free seat: the class has %(seats)s.")
            return _reason(Obstacle.NO_SEAT, text, seats=seats)
        text = gettext_noop("No free seat: room %(room)s has %(seats)s.")
        return _reason(Obstacle.NO_SEAT, text, room=placement.room, seats=seats)

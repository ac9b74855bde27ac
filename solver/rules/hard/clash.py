"""No professor, cohort or room is in two classes at once."""

from collections.abc import Iterator, Sequence

from solver.model import Problem, Resource, ResourceKind, Timetable, mask_of, slots_in_any_week
from solver.rules.base import LimitingRule, Violation
from solver.rules.rows import Exclusive, Row
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class Clash(LimitingRule):
    """The rule against clashes, for one kind of resource."""

    def __init__(self, kind: ResourceKind, sentence: str, limit: str) -> None:
        self.name = f"{kind}_clash"
        self.kind, self.sentence, self.limit = kind, sentence, limit

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        """Find the clashes. One that all of a cohort's subgroups have is told once, as its own."""
        told = set()
        for resource, offerings in schedule.classes_by(self.kind).items():
            clashing, slots = overlap(schedule.timetable, offerings)
            if not slots:
                continue
            if not any(schedule.problem.offerings[key].subgroup for key in clashing):
                resource = resource._replace(subgroup="")
            if (resource, clashing) not in told:
                told.add((resource, clashing))
                yield Violation(self, clashing, resource, slots)

    def rows(self, problem: Problem) -> Iterator[Row]:
        for resource in problem.resources:
            if resource.kind is self.kind:
                yield Exclusive(resource)

    def constrain(self, variables: Variables) -> None:
        for resource, users in variables.users.items():
            if resource.kind is self.kind and len(users) > 1 and variables.applies(self, resource):
                for week in variables.bookings(resource):
                    for bookings in week.values():
                        variables.model.add_at_most_one(bookings)
                if not all(isinstance(used, int) for used in users.values()):
                    _fit_chosen_classes(variables, resource)


def overlap(timetable: Timetable, offerings: Sequence[str]) -> tuple[tuple[str, ...], int]:
    """Those of some classes that meet at once with another of them, and the slots when they do."""
    busy = twice = 0
    for key in offerings:
        twice |= busy & timetable[key].slots
        busy |= timetable[key].slots
    if not twice:  # as nearly always, and then their weeks need no look
        return (), 0
    busy = twice = 0
    for key in offerings:
        twice |= busy & timetable[key].times
        busy |= timetable[key].times
    return tuple(key for key in offerings if timetable[key].times & twice), slots_in_any_week(twice)


def _fit_chosen_classes(variables: Variables, resource: Resource) -> None:
    """Require that the classes which choose a resource fit in its slots and pairs. It is implied,
    but lets CP-SAT prove a shortage by counting instead of by trying every timetable."""
    problem, users = variables.problem, variables.users[resource]
    slots = mask_of(slot for week in variables.bookings(resource) for slot in week)
    hours = sum(problem.grid_hours(key) * used for key, used in users.items())
    pairs_in_two_weeks = sum(
        int(2 * problem.share_of_weeks(key)) * problem.lesson_lengths(key).count(2) * used
        for key, used in users.items()
    )
    variables.model.add(hours <= slots.bit_count())
    variables.model.add(pairs_in_two_weeks <= 2 * problem.week.pair_count(slots))


PROFESSOR_CLASH = Clash(
    ResourceKind.PROFESSOR,
    sentence=gettext_noop("%(who)s would teach %(classes)s at once, on %(when)s."),
    limit=gettext_noop("%(who)s teaches one class at a time"),
)
COHORT_CLASH = Clash(
    ResourceKind.COHORT,
    sentence=gettext_noop("Cohort %(who)s would attend %(classes)s at once, on %(when)s."),
    limit=gettext_noop("cohort %(who)s attends one class at a time"),
)
ROOM_CLASH = Clash(
    ResourceKind.ROOM,
    sentence=gettext_noop("Room %(who)s would hold %(classes)s at once, on %(when)s."),
    limit=gettext_noop("room %(who)s holds one class at a time"),
)

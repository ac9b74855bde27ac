"""What classes ask for beyond pairs and one professor, and the ways to ask for less.

No rule sets these as limits, so an explanation learns whether they matter by trying the problem
without them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from solver.diagnosis.feasibility.lesson_shapes import shape_sentence
from solver.diagnosis.wording import first_few
from solver.model import Problem, Professor
from solver.model.findings import class_name, class_names
from solver.model.group_by_key import grouped
from solver.rules.base import clause
from solver.text import Message, gettext_noop

_NEW = "\0new"
"""The id of a room or a professor that is added for a trial. No record can have it."""


class WayOut(NamedTuple):
    """A change that bends no limit."""

    clause: Message
    """The advice, such as "add a room of type Laboratory"."""
    taken: Callable[[Problem], Problem]


class Request(NamedTuple):
    """Something that classes ask for: a room type, a lesson shape or a team."""

    sentence: Message
    dropped: Callable[[Problem], Problem]
    way_out: WayOut


def requests_of(problem: Problem, offerings: Sequence[str]) -> Iterator[Request]:
    choosing = filter(problem.chooses_room, offerings)
    by_type = grouped((str(problem.offerings[key].room_type), key) for key in choosing)
    for room_type, keys in by_type.items():
        yield _room_type(problem, room_type, keys)
    for key in offerings:
        if problem.offerings[key].lessons:
            yield _shape(problem, key)
        if problem.offerings[key].professor_count > 1:
            yield _team(problem, key)


def _room_type(problem: Problem, room_type: str, keys: Sequence[str]) -> Request:
    def in_their_own_rooms(problem: Problem) -> Problem:
        for key in keys:
            problem = problem.with_offering(key, room_type=None)
        return problem

    values = {"type": room_type, "offerings": first_few(class_names(problem, keys))}
    sentence = Message(gettext_noop("A room of type %(type)s is needed for %(offerings)s."), values)
    advice = Message(gettext_noop("add a room of type %(type)s"), {"type": room_type})
    with_another = partial(Problem.with_room, key=_NEW, type=room_type)
    return Request(sentence, in_their_own_rooms, WayOut(advice, with_another))


def _shape(problem: Problem, key: str) -> Request:
    advice = clause(gettext_noop("let %(who)s meet in pairs on any days"), problem, key)
    in_pairs = partial(Problem.with_offering, key=key, lessons=())
    return Request(shape_sentence(problem, key), in_pairs, WayOut(advice, in_pairs))


def _team(problem: Problem, key: str) -> Request:
    offering = problem.offerings[key]

    def with_a_team_of(problem: Problem, count: int) -> Problem:
        pinned = frozenset(sorted(offering.pinned_professors)[:count])
        return problem.with_offering(
            key, professor_count=count, pinned_professor=None, pinned_team=pinned
        )

    values = {"who": class_name(problem, key), "count": offering.professor_count}
    sentence = Message(gettext_noop("%(who)s needs %(count)s professors together."), values)
    advice = Message(gettext_noop("give %(who)s one professor fewer"), values)
    one_fewer = partial(with_a_team_of, count=offering.professor_count - 1)
    return Request(sentence, partial(with_a_team_of, count=1), WayOut(advice, one_fewer))


def another_professor(problem: Problem, key: str) -> WayOut:
    qualified = frozenset([problem.offerings[key].discipline])
    new = Professor(id=_NEW, name="", qualified=qualified, open_slots=problem.week.all_slots)
    advice = clause(gettext_noop("qualify another professor for %(who)s"), problem, key)
    return WayOut(advice, lambda old: replace(old, professors={**old.professors, _NEW: new}))


def another_room(problem: Problem, key: str) -> WayOut:
    """The advice to take a class out of the room that it names."""
    advice = clause(gettext_noop("move %(who)s to another room"), problem, key)
    return WayOut(advice, partial(Problem.with_offering, key=key, room=None, room_type=None))

"""Which offerings a student may take, and beside which others, whatever the timetable."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from solver.model.group_by_key import grouped
from solver.model.problem import Problem, once_per_problem
from solver.model.ready_and_wanted import is_ready, record_of, wanted_classes
from solver.model.records import Ids, Student


class Need(NamedTuple):
    """Something that a grade must hold beside an offering."""

    discipline: str
    itself: bool = False
    """Whether only this very discipline will do, as a part needs its own whole. Otherwise the id
    is an equivalence class's, and whatever covers that will do."""


Needs = frozenset[Need]
NO_NEEDS: Needs = frozenset()


class Conditions(NamedTuple):
    """What taking an offering means for one student."""

    settles: Ids
    """The wanted equivalence classes that it counts for. A grade settles each only once."""
    needs: Needs
    period: int
    """The earliest period in which any of the classes that it settles is due."""


Options = Mapping[str, Conditions]
"""The conditions of each offering that a student may take, by its id."""


class Quota(NamedTuple):
    """A limit on electives: a grade settles at most so many of these equivalence classes."""

    classes: Ids
    most: int


def eligible(problem: Problem, student: Student) -> Options:
    """The offerings that a student may take."""
    known, situation = _options_by_situation(problem), student.situation
    if situation not in known:
        known[situation] = _eligible(problem, student)
    return known[situation]


def alike_students(problem: Problem) -> Iterable[list[Student]]:
    """The students, gathered by situation. The first of each list can answer for them all."""
    return grouped((one.situation, one) for one in problem.students.values()).values()


@once_per_problem
def _options_by_situation(problem: Problem) -> dict[object, Options]:
    """The cache of `eligible`. Most students share their situation with others."""
    return {}


def _eligible(problem: Problem, student: Student) -> Options:
    record = record_of(problem, student)
    wanted = wanted_classes(problem, student, record, problem.periods_ahead)
    options: dict[str, Conditions] = {}
    for key in (key for one in wanted for key in problem.offerings_covering.get(one, ())):
        discipline = problem.discipline_of(key)
        is_passed = problem.equivalence_class(discipline.id) in record.passed
        if is_passed or discipline.part_of or not is_ready(problem, record, discipline):
            continue
        covers, needs = problem.covers(discipline.id), NO_NEEDS
        settles = covers if len(covers) == 1 else frozenset(covers & wanted.keys())
        period = min(map(wanted.__getitem__, settles))
        if discipline.corequisites:
            corequisites = problem.coverage.classes_of(discipline.corequisites)
            needs = frozenset(map(Need, corequisites - record.attempted - covers))
        for part in problem.parts.get(discipline.id, ()):
            needs |= {Need(problem.equivalence_class(part))}
            options.update(_options_for_part(problem, part, discipline.id, period))
        options[key] = Conditions(settles, needs, period)
    if student.locked:
        return _with_locks(problem, options, student.locked & options.keys())
    return options


def _options_for_part(
    problem: Problem, part: str, whole: str, period: int
) -> Iterator[tuple[str, Conditions]]:
    """The offerings of a part. They are open to whoever may take its whole, since histories name
    only the whole."""
    its_class = problem.equivalence_class(part)
    for key in problem.offerings_covering.get(its_class, ()):
        its_whole = Need(problem.discipline_of(key).part_of or whole, itself=True)
        yield key, Conditions(frozenset([its_class]), frozenset([its_whole]), period)


def _with_locks(problem: Problem, options: Options, locked: Ids) -> Options:
    """Apply locks: a locked offering shuts out those that settle the same, and others need it."""
    settled = frozenset().union(*(options[key].settles for key in locked))
    required = {Need(problem.offerings[key].discipline, itself=True) for key in locked}
    return {
        key: conditions._replace(needs=conditions.needs | (required - needs_met_by(problem, [key])))
        for key, conditions in options.items()
        if key in locked or settled.isdisjoint(conditions.settles)
    }


def needs_met_by(problem: Problem, offerings: Iterable[str]) -> Needs:
    """The needs that a grade meets by holding these offerings."""
    return NO_NEEDS.union(*map(_needs_met(problem).__getitem__, offerings))


@once_per_problem
def _needs_met(problem: Problem) -> dict[str, Needs]:
    met = {}
    for key, offering in problem.offerings.items():
        covered = map(Need, problem.covers(offering.discipline))
        met[key] = frozenset([Need(offering.discipline, itself=True), *covered])
    return met


def reachable(problem: Problem, options: Options) -> Options:
    """Drop the options whose needs can never be met, until none is left to drop."""
    kept = dict(options)
    while any(conditions.needs for conditions in kept.values()):
        met = needs_met_by(problem, kept)
        if all(conditions.needs <= met for conditions in kept.values()):
            break
        kept = {key: conditions for key, conditions in kept.items() if conditions.needs <= met}
    return kept


def elective_quotas(problem: Problem, student: Student) -> list[Quota]:
    return [
        Quota(frozenset(map(problem.equivalence_class, disciplines)), most)
        for disciplines, most in student.electives
    ]


def equivalence_classes_of(problem: Problem, offerings: Iterable[str]) -> set[str]:
    """The equivalence classes that the offerings count for."""
    return problem.coverage.covered_by(problem.offerings[key].discipline for key in offerings)

"""Groups of classes that need more hours than all who could teach them have.

Hours are poured from offerings into professors along augmenting paths. When an hour finds no
path, the professors that it reached are full of classes that only they can teach: a proof.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Sequence

from solver.model import Problem, Resource
from solver.model.findings import Finding, SubjectKind, about, class_names
from solver.rules.domains import domains_of
from solver.rules.hard.contract import CONTRACT
from solver.text import Message, gettext_noop

_NAMED = 6
"""A shortfall can take in a whole course, and nobody reads a list of forty classes."""


def staffing_shortfalls(problem: Problem) -> Iterator[Finding]:
    """One finding for each such group. An offering that nobody could teach is no part of any."""
    teachers = {key: found for key, found in domains_of(problem).teachers.items() if found}
    spare = {p: _capacity(problem, p, slots) for p, slots in _usable(teachers).items()}
    poured: dict[str, Counter[str]] = defaultdict(Counter)
    blamed: set[str] = set()
    for key in sorted(teachers, key=lambda key: len(teachers[key])):
        for _ in range(problem.load(key)):
            if reached := _pour(key, teachers, spare, poured):
                if not reached & blamed:
                    blamed |= reached
                    yield _shortfall(problem, reached)
                break


def _usable(teachers: dict[str, dict[str, int]]) -> dict[str, int]:
    usable: dict[str, int] = defaultdict(int)
    for found in teachers.values():
        for professor, slots in found.items():
            usable[professor] |= slots
    return usable


def _capacity(problem: Problem, professor: str, usable: int) -> int:
    contract = problem.professors[professor].contract
    return usable.bit_count() if contract is None else min(contract, usable.bit_count())


def _pour(
    key: str,
    teachers: dict[str, dict[str, int]],
    spare: dict[str, int],
    poured: dict[str, Counter[str]],
) -> set[str]:
    """Find a professor for one more hour of an offering. On failure, returns those tried."""
    came_by: dict[str, tuple[str, str | None]] = dict.fromkeys(teachers[key], (key, None))
    queue = deque(came_by)
    while queue:
        professor: str | None = queue.popleft()
        assert professor is not None
        if spare[professor]:
            spare[professor] -= 1
            while professor is not None:
                offering, previous = came_by[professor]
                poured[professor][offering] += 1
                if previous is not None:
                    poured[previous][offering] -= 1
                professor = previous
            return set()
        for offering, hours in poured[professor].items():
            for other in teachers[offering] if hours else ():
                if other not in came_by:
                    came_by[other] = offering, professor
                    queue.append(other)
    return set(came_by)


def _first(items: Sequence[object]) -> list[object]:
    if len(items) <= _NAMED + 1:
        return list(items)
    rest = Message(gettext_noop("and %(count)s more"), {"count": len(items) - _NAMED})
    return [*items[:_NAMED], rest]


def _shortfall(problem: Problem, professors: set[str]) -> Finding:
    classes = {
        key: teachers
        for key, teachers in domains_of(problem).teachers.items()
        if teachers and teachers.keys() <= professors
    }
    usable = _usable(classes)
    needed = sum(map(problem.load, classes))
    capacity = {p: _capacity(problem, p, usable[p]) for p in sorted(professors)}
    limits, remedies = [], set()
    for key, hours in capacity.items():
        professor = problem.professors[key]
        if hours == professor.contract:
            limits.append(CONTRACT.describe_limit(problem, Resource.professor(key)))
            remedies.add(
                gettext_noop(
                    "Add at least %(short)s contract hours, or qualify another professor for one "
                    "of these classes."
                )
            )
        else:
            limit = gettext_noop("%(who)s is available for only %(hours)s hours")
            limits.append(Message(limit, {"who": problem.professor_name(key), "hours": hours}))
            remedies.add(
                gettext_noop(
                    "Open at least %(short)s more hours of availability, or qualify another "
                    "professor for one of these classes."
                )
            )
    cause = gettext_noop(
        "%(offerings)s need %(needed)s hours, more than those who can teach them have: %(limits)s."
    )
    remedy = remedies.pop()
    if remedies:
        remedy = gettext_noop(
            "Give them at least %(short)s more hours of contract or availability, or qualify "
            "another professor for one of these classes."
        )
    values = {
        "offerings": _first(class_names(problem, classes)),
        "needed": needed,
        "limits": _first(limits),
    }
    short = {"short": needed - sum(capacity.values())}
    subjects = about(SubjectKind.PROFESSOR, capacity)
    return Finding(Message(cause, values), Message(remedy, short), subjects)

"""Groups of classes that need more hours than all who could teach them have.

Hours are poured from classes into professors along augmenting paths. When an hour finds no
path, the professors that it reached are full of classes that only they can teach: a proof.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from solver.diagnosis.wording import first_few, in_turn
from solver.model import Problem, Resource, union
from solver.model.findings import Finding, SubjectKind, about, class_names
from solver.model.group_by_key import grouped
from solver.rules.base import clause
from solver.rules.domains import domains_of
from solver.rules.hard.availability import AVAILABILITY
from solver.rules.hard.contract import CONTRACT
from solver.text import Message, gettext_noop


class Post(NamedTuple):
    """One professor's place in a class. A class taught by a team has several."""

    offering: str
    teachers: tuple[str, ...]
    hours: int


def staffing_shortfalls(problem: Problem) -> Iterator[Finding]:
    """One finding for each group that is short. It leaves out offerings that nobody could teach.

    Hours with no slot count against a contract, but need no availability. So where there are any,
    whole loads are first poured into contracts alone.
    """
    blamed: set[str] = set()
    if any(problem.grid_hours(key) < problem.load(key) for key in problem.offerings):
        contracts = {key: professor.contract for key, professor in problem.professors.items()}
        posts = [
            post
            for post in _posts(problem, problem.load)
            if all(contracts[professor] is not None for professor in post.teachers)
        ]
        spare = {key: contract or 0 for key, contract in contracts.items()}
        for group, theirs in _overworked(posts, spare, blamed):
            yield _shortfall(problem, theirs, {key: contracts[key] or 0 for key in group})
    posts = _posts(problem, problem.grid_hours)
    for _group, theirs in _overworked(posts, _capacities(problem, posts), blamed):
        yield _shortfall(problem, theirs, _capacities(problem, theirs))


def _posts(problem: Problem, hours_of: Callable[[str], int]) -> list[Post]:
    posts = []
    for key, teachers in domains_of(problem).teachers.items():
        offering, hours = problem.offerings[key], hours_of(key)
        if not teachers or not hours:
            continue
        has_no_choice = len(teachers) == offering.professor_count
        sure = sorted(teachers if has_no_choice else offering.pinned_professors)
        others = tuple(professor for professor in teachers if professor not in sure)
        posts += [Post(key, (professor,), hours) for professor in sure]
        posts += [Post(key, others, hours)] * (offering.professor_count - len(sure))
    return posts


def _capacities(problem: Problem, posts: Sequence[Post]) -> dict[str, int]:
    """By professor: the most slots that they could give to these posts."""
    teachers = domains_of(problem).teachers
    usable = grouped((key, teachers[post.offering][key]) for post in posts for key in post.teachers)
    capacities = {}
    for professor, masks in usable.items():
        contract, hours = problem.professors[professor].contract, union(masks).bit_count()
        capacities[professor] = hours if contract is None else min(contract, hours)
    return capacities


def _overworked(
    posts: Sequence[Post], spare: dict[str, int], blamed: set[str]
) -> Iterator[tuple[set[str], list[Post]]]:
    """Groups of professors who are short of hours, each with the posts that only they can fill.
    Nobody who is already `blamed` is blamed again."""
    poured: dict[str, Counter[Post]] = defaultdict(Counter)
    for post in sorted(posts, key=lambda post: len(post.teachers)):
        for _ in range(post.hours):
            if reached := _pour(post, spare, poured):
                if not reached & blamed:
                    blamed |= reached
                    yield reached, [one for one in posts if reached.issuperset(one.teachers)]
                break


def _pour(post: Post, spare: dict[str, int], poured: dict[str, Counter[Post]]) -> set[str]:
    """Find a professor for one more hour of a post. On failure, returns those tried."""
    came_by: dict[str, tuple[Post, str | None]] = dict.fromkeys(post.teachers, (post, None))
    queue = deque(came_by)
    while queue:
        professor: str | None = queue.popleft()
        assert professor is not None
        if spare[professor]:
            spare[professor] -= 1
            while professor is not None:
                moved, previous = came_by[professor]
                poured[professor][moved] += 1
                if previous is not None:
                    poured[previous][moved] -= 1
                professor = previous
            return set()
        for held, hours in poured[professor].items():
            for other in held.teachers:
                if hours and other not in came_by:
                    came_by[other] = held, professor
                    queue.append(other)
    return set(came_by)


def _shortfall(problem: Problem, posts: Sequence[Post], capacity: dict[str, int]) -> Finding:
    needed = sum(post.hours for post in posts)
    limits, rules = [], set()
    for key, hours in sorted(capacity.items()):
        rule = CONTRACT if hours == problem.professors[key].contract else AVAILABILITY
        limits.append(clause(rule.limit, problem, Resource.professor(key), hours=hours))
        rules.add(rule)
    cause = gettext_noop(
        "%(offerings)s need %(needed)s hours, more than those who can teach them have: %(limits)s."
    )
    if rules == {CONTRACT}:
        remedy = gettext_noop(
            "Add at least %(short)s contract hours, or qualify another professor for one of these "
            "classes."
        )
    elif rules == {AVAILABILITY}:
        remedy = gettext_noop(
            "Open at least %(short)s more hours of availability, or qualify another professor for "
            "one of these classes."
        )
    else:
        remedy = gettext_noop(
            "Give them at least %(short)s more hours of contract or availability, or qualify "
            "another professor for one of these classes."
        )
    posts_by_class = Counter(post.offering for post in posts)
    values = {
        "offerings": first_few(class_names(problem, posts_by_class)),
        "needed": needed,
        "limits": first_few(limits),
    }
    message = Message(cause, values)
    if teams := [key for key, count in posts_by_class.items() if count > 1]:
        note = gettext_noop("The hours of %(teams)s count once for each professor of the class.")
        names = first_few(class_names(problem, teams))
        message = in_turn([message, Message(note, {"teams": names})])
    short = {"short": needed - sum(capacity.values())}
    return Finding(message, Message(remedy, short), about(SubjectKind.PROFESSOR, sorted(capacity)))

"""Which disciplines that are not offered would add the most hours if they were."""

from collections import Counter, defaultdict
from typing import NamedTuple

from solver.diagnosis.losses import groups_of
from solver.model import Discipline, Grades, Problem, Timetable, Week, lesson_mask, slots_of
from solver.model.eligibility import is_ready, kinds_of, record_of, wanted_kinds

_NODES = 2000
"""For one discipline and professor. Past it, the best time found so far stands."""


class Opening(NamedTuple):
    discipline: str
    hours: int
    students: int
    slots: int
    professor: str | None
    """None when nobody who is qualified has the time or the contract for it."""


def best_openings(
    problem: Problem, timetable: Timetable, grades: Grades, count: int = 20
) -> list[Opening]:
    """Each is for an extra class in a room of its own, with nothing else moved. Its hours are
    those of the students who have it due or overdue and could add it to their present grade, so
    the gain is at least that. Studying ahead is no reason to open a class, even if allowed."""
    wishes = _wishes(problem, timetable, grades)
    spare = _spare_time(problem, timetable)
    promise = {key: problem.disciplines[key].load * free.total() for key, free in wishes.items()}
    best: dict[str, Opening] = {}
    for key in sorted(promise, key=lambda key: (-promise[key], key)):
        ranked = sorted((opening.hours for opening in best.values()), reverse=True)
        if len(ranked) >= count and promise[key] < ranked[count - 1]:
            break
        opening, kind = (
            _best_opening(problem, problem.disciplines[key], wishes[key], spare),
            problem.kind(key),
        )
        if opening.hours and (
            kind not in best or _merit(problem, opening) > _merit(problem, best[kind])
        ):
            best[kind] = opening
    return sorted(best.values(), key=lambda opening: -opening.hours)[:count]


def _merit(problem: Problem, opening: Opening) -> tuple[bool, int, bool]:
    teacher = problem.professors.get(opening.professor or "")
    return teacher is not None, opening.hours, teacher is not None and not teacher.placeholder


def _wishes(problem: Problem, timetable: Timetable, grades: Grades) -> dict[str, Counter[int]]:
    """By discipline: the free slots of the students who could take it -> how many they are."""
    members = defaultdict(list)
    for discipline in problem.disciplines.values():
        if discipline.load and problem.kind(discipline.id) not in problem.offerings_by_kind:
            members[problem.kind(discipline.id)].append(discipline)
    wishes: dict[str, Counter[int]] = defaultdict(Counter)
    for student, grade, count in groups_of(problem, grades):
        free = student.open_slots & ~sum(timetable[key].slots for key in grade)
        room = free.bit_count()
        if student.limit is not None:
            room = min(room, student.limit - sum(map(problem.load, grade)))
        if room <= 0:
            continue
        record = record_of(problem, student)
        beside = record.attempted | kinds_of(problem, grade)
        for kind in wanted_kinds(problem, student, record, periods_ahead=0):
            for discipline in members.get(kind, ()):
                if (
                    discipline.load <= room
                    and record.is_within(discipline, periods_ahead=0)
                    and is_ready(problem, record, discipline)
                    and beside.issuperset(map(problem.kind, discipline.corequisites))
                ):
                    wishes[discipline.id][free] += count
    return wishes


def _spare_time(problem: Problem, timetable: Timetable) -> dict[str, tuple[int, int]]:
    """By professor: the free slots, and the hours left in the contract."""
    busy: dict[str, int] = defaultdict(int)
    for professor, slots in timetable.values():
        busy[professor] |= slots
    size = problem.week.size
    return {
        key: (
            p.open_slots & ~busy[key],
            (size if p.contract is None else p.contract) - busy[key].bit_count(),
        )
        for key, p in problem.professors.items()
    }


def _best_opening(
    problem: Problem, discipline: Discipline, free: Counter[int], spare: dict[str, tuple[int, int]]
) -> Opening:
    def opening(professor: str | None, allowed: int) -> Opening:
        students, slots = _best_slots(problem.week, discipline.load, allowed, free)
        return Opening(discipline.id, students * discipline.load, students, slots, professor)

    able = [p for p in problem.qualified[discipline.id] if spare[p][1] >= discipline.load]
    staffed = [found for p in able if (found := opening(p, spare[p][0])).hours]
    return max(staffed or [opening(None, problem.week.all_slots)], key=lambda o: _merit(problem, o))


def _best_slots(week: Week, load: int, allowed: int, free: Counter[int]) -> tuple[int, int]:
    """Branch and bound: each lesson added can only lose students."""
    pairs = [lesson_mask(first, 2) for first in slots_of(week.pairs_in(allowed))]
    singles = [1 << slot for slot in slots_of(allowed)]
    best, nodes = (0, 0), 0

    def extend(slots: int, left: int, after: int, takers: list[tuple[int, int]]) -> None:
        nonlocal best, nodes
        choices = []
        for lesson in [pair for pair in pairs if pair > after] if left > 1 else singles:
            if not lesson & slots:
                kept = [taker for taker in takers if not lesson & ~taker[0]]
                choices.append((sum(count for _, count in kept), lesson, kept))
        for count, lesson, kept in sorted(choices, key=lambda choice: -choice[0]):
            nodes += 1
            if count <= best[0] or nodes > _NODES:
                return
            if left == lesson.bit_count():
                best = count, slots | lesson
            else:
                extend(slots | lesson, left - 2, lesson, kept)

    extend(0, load, 0, list(free.items()))
    return best

"""About how many students each class will have, before any timetable is known."""

from collections import Counter, defaultdict
from math import ceil

from solver.model.eligibility import eligible, reachable
from solver.model.problem import Problem, once_per_problem
from solver.model.records import Ids, Student


@once_per_problem
def expected_sizes(problem: Problem) -> dict[str, int]:
    """By offering. Students are spread evenly over their own cohort's classes of each discipline
    that they want, or over all its classes if their cohort has none. Clashes are ignored."""
    samples: dict[object, Student] = {}
    weights: Counter[object] = Counter()
    for student in problem.students.values():
        samples[student.situation] = student
        weights[student.situation] += student.weight
    shares = dict.fromkeys(problem.offerings, 0.0)
    for situation, student in samples.items():
        sections: dict[Ids, list[str]] = defaultdict(list)
        for key, conditions in reachable(problem, eligible(problem, student)).items():
            sections[conditions.settles].append(key)
        for keys in sections.values():
            likely = [key for key in keys if problem.is_own(student, key)] or keys
            for key in likely:
                shares[key] += weights[situation] / len(likely)
    sizes = {key: ceil(round(share, 6)) for key, share in shares.items()}
    for key, offering in problem.offerings.items():
        if offering.capacity is not None:
            sizes[key] = min(sizes[key], offering.capacity)
    return sizes

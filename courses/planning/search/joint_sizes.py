"""Keeping a joint class within the largest size that the coordinator allows.

That size is not given to the search as seats. The term would have scarce seats ever after, and
students who have the discipline due could lose theirs to others.
"""

from collections.abc import Collection

from courses.display.full_tiny_empty import is_overfull
from solver.model import Grades, Problem, Timetable
from solver.rules import is_legal_grade, seats_taken


def shrink_joint_classes(
    problem: Problem, timetable: Timetable, grades: Grades, joints: Collection[str], largest: int
) -> Grades:
    """The grades once other cohorts' students have left each joint class that is too large, for an
    equivalent class that suits them as well and has the room."""
    grades, sizes = dict(grades), seats_taken(problem, grades)
    for joint in sorted(key for key in joints if sizes[key] > largest):
        its_class = problem.equivalence_class(problem.offerings[joint].discipline)
        others = [
            key
            for key in problem.offerings_covering[its_class]
            if key in timetable and key not in joints and problem.load(key) == problem.load(joint)
        ]
        for code, grade in grades.items():
            student = problem.students[code]
            if sizes[joint] <= largest or joint not in grade or problem.is_own(student, joint):
                continue
            for other in sorted(others, key=sizes.__getitem__):
                seats = problem.seats(other, timetable[other].room)
                moved = tuple(sorted({*grade, other} - {joint}))
                if is_overfull(sizes[other] + student.weight, seats) or other in grade:
                    continue
                if is_legal_grade(problem, timetable, code, moved):
                    grades[code] = moved
                    sizes.update({joint: -student.weight, other: student.weight})
                    break
    return grades

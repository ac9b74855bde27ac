import pytest

from solver.model import Placement, Week, mask_of
from solver.rules.checking import (
    IllegalResultError,
    Rule,
    check_grades,
    check_timetable,
    require_legal,
)
from tests.support.problems import discipline, problem, professor, student, table


def at(teacher, *slots):
    return Placement(teacher, mask_of(slots))


def broken(college, **timetable):
    return {violation.rule for violation in check_timetable(college, timetable)}


OTHER = {"curso": "ADM", "periodo": 2, "turma": "A"}
TIMETABLE_CASES = {
    Rule.UNSCHEDULED: ({}, {}, None),
    Rule.UNKNOWN: ({}, {}, at("nobody", 0, 1)),
    Rule.LOAD: ({}, {}, at("P", 0, 1, 4, 5)),
    Rule.PAIRS: ({}, {}, at("P", 0, 4)),
    Rule.QUALIFICATION: ({}, {"competencias": []}, at("P", 0, 1)),
    Rule.PROFESSOR_CLOSED: ({}, {"disponibilidade": table(0)}, at("P", 0, 1)),
    Rule.OFFERING_CLOSED: ({"disponibilidade": table(0)}, {}, at("P", 0, 1)),
    Rule.PIN: ({"horariosFixos": [[1, 0]]}, {}, at("P", 0, 1)),
    Rule.PROFESSOR_CLASH: ({}, {}, at("Q", 2, 3)),
    Rule.COHORT_CLASH: ({"turmasConjuntas": [OTHER]}, {}, at("P", 2, 3)),
    Rule.ROOM_CLASH: ({"sala": "Quadra"}, {}, at("P", 2, 3)),
    Rule.CONTRACT: ({}, {"creditoMaximo": 1}, at("P", 0, 1)),
}


def two_classes(offering, teacher):
    disciplines = [discipline("A", **offering), discipline("B", period=2, sala="Quadra")]
    return problem(disciplines, [professor("P", "A") | teacher, professor("Q", "AB")])


@pytest.mark.parametrize("rule", TIMETABLE_CASES)
def test_each_rule_of_a_timetable_is_broken_alone(rule):
    offering, teacher, placement = TIMETABLE_CASES[rule]
    timetable = {"A": placement} if placement else {}
    assert broken(two_classes(offering, teacher), B=at("Q", 2, 3), **timetable) == {rule}


def test_two_cohorts_may_have_classes_at_once():
    assert broken(two_classes({}, {}), A=at("P", 2, 3), B=at("Q", 2, 3)) == set()


def test_a_pinned_professor_cannot_be_replaced():
    assert broken(two_classes({"professorFixo": "P"}, {}), A=at("Q", 0, 1), B=at("Q", 2, 3)) == {
        Rule.PIN
    }


@pytest.mark.parametrize("slots", [(1, 2), (3, 4)])
def test_a_pair_spans_neither_a_break_nor_a_night(slots):
    assert broken(problem([discipline("A")]), A=at("PA", *slots)) == {Rule.PAIRS}


def test_an_odd_load_has_one_single_lesson():
    college = problem([discipline("A", 3)])
    assert broken(college, A=at("PA", 0, 1, 6)) == set()
    assert broken(college, A=at("PA", 0, 2, 6)) == {Rule.PAIRS}


def test_lessons_are_cut_into_pairs_from_the_left():
    assert Week(1, 5, frozenset({3})).lessons(0b11111) == [(0, 2), (2, 1), (3, 2)]


GRADE_CASES = [
    (Rule.INELIGIBLE, {}, {"restantes": ["B"]}, "A"),
    (Rule.INELIGIBLE, {"prerequisitos": ["C"]}, {"cursadas": ["C"]}, "A"),
    (Rule.INELIGIBLE, {"periodominimo": 2}, {}, "A"),
    (Rule.INELIGIBLE, {"equivalentes": ["old"]}, {"cursadas": ["old"]}, "A"),
    (Rule.INELIGIBLE, {}, {"removidas": ["A"]}, "A"),
    (Rule.EQUIVALENTS, {"equivalentes": ["B"]}, {}, "AB"),
    (Rule.COREQUISITE, {"corequisitos": ["B"]}, {}, "A"),
    (Rule.COREQUISITE, {}, {"fixas": ["B"]}, "A"),
    (Rule.STUDENT_CLOSED, {}, {"disponibilidade": table(0)}, "A"),
    (Rule.STUDENT_CLASH, {}, {}, "AC"),
    (Rule.LIMIT, {}, {"creditoMaximo": 3}, "AB"),
    (Rule.SEATS, {"capacidade": 2}, {"peso": 3}, "A"),
    (None, {"corequisitos": ["B"]}, {"cursadas": ["B"]}, "A"),
    (None, {"corequisitos": ["B"]}, {}, "AB"),
    (None, {"prerequisitos": ["C"]}, {"semPrerequisitos": ["A"]}, "A"),
]


@pytest.mark.parametrize(("rule", "offering", "person", "grade"), GRADE_CASES)
def test_each_rule_of_a_grade_is_broken_alone(rule, offering, person, grade):
    disciplines = [discipline("A", **offering), discipline("B"), discipline("C", period=2)]
    college = problem(disciplines, students=[student("S", "ABC") | person])
    timetable = {"A": at("PA", 0, 1), "B": at("PB", 2, 3), "C": at("PC", 0, 1)}
    found = check_grades(college, timetable, {"S": tuple(grade)})
    assert [violation.rule for violation in found] == ([rule] if rule else [])


def test_a_result_that_lost_a_lesson_is_never_accepted():
    with pytest.raises(IllegalResultError):
        require_legal(problem([discipline("A", 4)]), {"A": at("PA", 0, 1)}, {})

import pytest

from solver.model import Lesson, Placement, Week, mask_of
from solver.rules import check_grades, check_timetable, require_legal
from solver.rules.catalogue import HARD_RULES
from solver.rules.checking import IllegalResultError
from tests.support.problems import (
    discipline,
    document,
    parsed,
    placed,
    problem,
    professor,
    student,
    table,
)


def at(teacher, *slots):
    return teacher, mask_of(slots)


def broken(college, **classes):
    """The sentence for each broken rule, by the rule's name."""
    timetable = {
        key: college.place(key, college.lessons_in(key, slots), [teacher])
        for key, (teacher, slots) in classes.items()
    }
    violations = check_timetable(college, timetable)
    return {violation.rule.name: str(violation.message(college)) for violation in violations}


OTHER = {"curso": "ADM", "periodo": 2, "turma": "A"}
MORNING_AND_EVENING = [
    ["07:30", "08:20"],
    ["08:20", "09:10"],
    ["21:00", "21:50"],
    ["21:50", "22:40"],
]
A = "Disciplina A (ADM 1º A)"
TIMETABLE_CASES = [
    ("placed", {}, {}, None, f"{A} has no time yet."),
    ("unknown", {}, {}, at("nobody", 0, 1), f"The professor of {A} no longer teaches"),
    ("lessons", {}, {}, at("P", 0, 1, 4, 5), "has 4 hours on the grid, and a weekly load of 2."),
    ("lessons", {}, {}, at("P", 0, 4), f"{A} is not taught in pairs."),
    ("candidates", {}, {"competencias": []}, at("P", 0, 1), f"Docente P is not qualified for {A}."),
    ("availability", {}, {"disponibilidade": table(0)}, at("P", 0, 1), "on Monday 08:20 for"),
    ("shift", {"disponibilidade": table(0)}, {}, at("P", 0, 1), "Monday 08:20 is outside"),
    ("pins", {"horariosFixos": [[1, 0]]}, {}, at("P", 0, 1), f"{A} is pinned"),
    ("professor_clash", {}, {}, at("Q", 2, 3), f"Docente Q would teach {A}, Disciplina B"),
    ("cohort_clash", {"turmasConjuntas": [OTHER]}, {}, at("P", 2, 3), "Cohort ADM 2º A would"),
    ("room_clash", {"sala": "Quadra"}, {}, at("P", 2, 3), "Room Quadra would hold"),
    ("contract", {}, {"creditoMaximo": 1}, at("P", 0, 1), "teach 2 hours, with a contract of 1."),
    ("max_per_day", {}, {"maxPorDia": 1}, at("P", 0, 1), "2 lessons on one day (Monday), and the"),
    ("max_days", {}, {"maxDias": 0}, at("P", 0, 1), "on Monday, and the limit on days is 0."),
    ("rest", {"carga": 4}, {}, at("P", 2, 3, 4, 5), "11 hours of rest between two days: Monday 21"),
    ("room_availability", {"sala": "Lab"}, {}, at("P", 0, 1), "Room Lab is not available on Mon"),
    ("lessons", {"aulas": [1, 1]}, {}, at("P", 0, 3), "two lessons on one day"),
    ("lessons", {"aulas": [1, 1]}, {}, at("P", 0, 1), "not taught in lessons of 1 + 1."),
    ("lessons", {"aulas": [2]}, {}, at("P", 1, 2), "would run across a break"),
    ("candidates", {"docentes": 2}, {}, at("P", 0, 1), "different professors that it needs: 2."),
    ("candidates", {"tipoSala": "lab"}, {}, at("P", 0, 1), f"{A} has no room."),
    ("half", {"carga": 1, "regime": "quinzenal"}, {}, at("P", 0, 1), "are still to be chosen"),
    ("payroll", {"carga": 6, "cargaSemHorario": 4}, {}, at("P", 0, 1), "8 teaching hours, with a"),
]


def two_classes(offering, teacher):
    disciplines = [discipline("A", **offering), discipline("B", period=2, sala="Quadra")]
    rooms = [{"id": "Lab", "tipo": "lab", "disponibilidade": table(4, 5)}]
    data = document(disciplines, [professor("P", "A") | teacher, professor("Q", "AB")], salas=rooms)
    data["orcamento"] = 6
    data["semana"] |= {"relogio": MORNING_AND_EVENING, "descanso": 11}
    return parsed(data)


@pytest.mark.parametrize(("rule", "offering", "teacher", "placement", "words"), TIMETABLE_CASES)
def test_each_rule_of_a_timetable_is_broken_alone(rule, offering, teacher, placement, words):
    timetable = {"A": placement} if placement else {}
    found = broken(two_classes(offering, teacher), B=at("Q", 2, 3), **timetable)
    assert list(found) == [rule]
    assert words in found[rule]


def test_every_listed_rule_has_such_a_case():
    assert {rule.name for rule in HARD_RULES} <= {case[0] for case in TIMETABLE_CASES}


def test_two_cohorts_may_have_classes_at_once():
    assert broken(two_classes({}, {}), A=at("P", 2, 3), B=at("Q", 2, 3)) == {}


@pytest.mark.parametrize(
    ("ours", "theirs", "who"),
    [
        ("P1", "P2", None),
        ("P1", "P1", "ADM 1º A, subgroup P1"),
        (None, "P2", "ADM 1º A, subgroup P2"),
        (None, None, "ADM 1º A would"),
    ],
)
def test_only_classes_of_different_subgroups_may_meet_at_once(ours, theirs, who):
    halves = [discipline("C", subturma="P1"), discipline("D", subturma="P2")]
    college = problem([discipline("A", subturma=ours), discipline("B", subturma=theirs), *halves])
    timetable = placed(college, A=at("PA", 0, 1), B=at("PB", 0, 1))
    found = [str(one.message(college)) for one in check_timetable(college, timetable, whole=False)]
    assert [who in sentence for sentence in found] == ([True] if who else [])


@pytest.mark.parametrize(("shift_starts", "is_legal"), [([], True), ([2], False)])
def test_a_block_spans_a_break_but_not_the_start_of_a_shift(shift_starts, is_legal):
    data = document([discipline("A", 4, aulas=[4])])
    data["semana"]["turnos"] = shift_starts
    violations = check_timetable(parsed(data), {"A": Placement.of([Lesson(0, 4)], ["PA"])})
    assert (not violations) == is_legal


def test_a_pinned_professor_cannot_be_replaced():
    college = two_classes({"professorFixo": "P"}, {})
    assert list(broken(college, A=at("Q", 0, 1), B=at("Q", 2, 3))) == ["pins"]


@pytest.mark.parametrize("start", [1, 3], ids=["a break", "a night"])
def test_a_pair_spans_neither_a_break_nor_a_night(start):
    college = problem([discipline("A")])
    (violation,) = check_timetable(college, {"A": Placement.of([Lesson(start, 2)], ["PA"])})
    assert violation.rule.name == "lessons"


def test_an_odd_load_has_one_single_lesson():
    college = problem([discipline("A", 3)])
    assert broken(college, A=at("PA", 0, 1, 6)) == {}
    assert list(broken(college, A=at("PA", 0, 2, 6))) == ["lessons"]


def test_lessons_are_cut_into_pairs_from_the_left():
    assert Week(1, 5, frozenset({3})).lessons(0b11111) == [(0, 2), (2, 1), (3, 2)]


GRADE_CASES = [
    ("ineligible", {}, {"restantes": ["B"]}, "A"),
    ("ineligible", {"prerequisitos": ["C"]}, {"cursadas": ["C"]}, "A"),
    ("ineligible", {"periodominimo": 2}, {}, "A"),
    ("ineligible", {"equivalentes": ["old"]}, {"cursadas": ["old"]}, "A"),
    ("ineligible", {}, {"removidas": ["A"]}, "A"),
    ("equivalents", {"equivalentes": ["B"]}, {}, "AB"),
    ("corequisite", {"corequisitos": ["B"]}, {}, "A"),
    ("corequisite", {}, {"fixas": ["B"]}, "A"),
    ("student_closed", {}, {"disponibilidade": table(0)}, "A"),
    ("student_clash", {}, {}, "AC"),
    ("limit", {}, {"creditoMaximo": 3}, "AB"),
    ("seats", {"capacidade": 2}, {"peso": 3}, "A"),
    ("ineligible", {"prerequisitos": [["X", "Y"]]}, {"cursadas": ["Z"]}, "A"),
    ("ineligible", {"horasMinimas": 3}, {"restantes": ["A"], "cursadas": ["B"]}, "A"),
    ("ineligible", {"substitui": ["B"]}, {"restantes": ["B"], "cursadas": ["A"]}, "B"),
    ("equivalents", {"substitui": ["B"]}, {}, "AB"),
    ("corequisite", {"parteDe": "B"}, {}, "A"),
    ("corequisite", {"parteDe": "B"}, {}, "B"),
    ("electives", {}, {"optativas": [{"disciplinas": ["A", "B"], "quantas": 1}]}, "AB"),
    (None, {"prerequisitos": [["X", "Y"]]}, {"cursadas": ["Y"]}, "A"),
    (None, {"horasMinimas": 2}, {"restantes": ["A"], "cursadas": ["B"]}, "A"),
    (None, {"substitui": ["B"]}, {"restantes": ["B"]}, "A"),
    (None, {"substitui": ["B"]}, {"restantes": ["A"], "cursadas": ["B"]}, "A"),
    (None, {"parteDe": "B"}, {"restantes": ["B"]}, "AB"),
    (None, {"corequisitos": ["B"]}, {"cursadas": ["B"]}, "A"),
    (None, {"corequisitos": ["B"]}, {}, "AB"),
    (None, {"prerequisitos": ["C"]}, {"semPrerequisitos": ["A"]}, "A"),
]


@pytest.mark.parametrize(("rule", "offering", "person", "grade"), GRADE_CASES)
def test_each_rule_of_a_grade_is_broken_alone(rule, offering, person, grade):
    disciplines = [discipline("A", **offering), discipline("B"), discipline("C", period=2)]
    college = problem(disciplines, students=[student("S", "ABC") | person])
    timetable = placed(college, A=at("PA", 0, 1), B=at("PB", 2, 3), C=at("PC", 0, 1))
    found = check_grades(college, timetable, {"S": tuple(grade)})
    assert [violation.rule.name for violation in found] == ([rule] if rule else [])


def test_a_result_that_lost_a_lesson_is_never_accepted():
    college = problem([discipline("A", 4)])
    with pytest.raises(IllegalResultError):
        require_legal(college, placed(college, A=at("PA", 0, 1)), {})


@pytest.mark.parametrize(
    ("name", "told"), [("Prática", "Anatomia: Prática"), ("Anatomia prática", "Anatomia prática")]
)
def test_a_part_is_named_with_its_whole(name, told):
    college = problem([discipline("A", nome="Anatomia"), discipline("B", nome=name, parteDe="A")])
    assert broken(college, A=at("PA", 0, 1)) == {"placed": f"{told} (ADM 1º A) has no time yet."}

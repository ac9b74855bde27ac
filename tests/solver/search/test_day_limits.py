"""A professor's limits by day, from the search to the editor and the explanations."""

import pytest

from solver import Settings, Status, solve
from solver.editing import Editor, PlacedLesson, Way
from tests.support.problems import discipline, placed, problem, professor, quick, student, table

ENGINES = [{"engine": "default"}, {"engine": "paper", "steps": 100}]
MONDAY = table(0, 1, 2, 3)


def ways(college, timetable, lesson):
    hints = Editor(college, timetable, timetable).hints(PlacedLesson(*lesson))
    return {hint.target: hint.way for hint in hints}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("most", "hours"), [(4, 8), (2, 4)])
def test_a_daily_maximum_holds_even_where_it_costs_hours(most, hours, engine):
    people = [student("any day", "A"), student("Mondays", "A", disponibilidade=MONDAY)]
    college = problem([discipline("A", 4)], [professor("P", "A", maxPorDia=most)], people)
    assert quick(college, **engine).hours == hours


def test_too_low_a_daily_maximum_is_named_with_the_least_that_would_do():
    teachers = [professor("P", "AB", maxPorDia=2), professor("Q", "C", maxPorDia=2)]
    college = problem([discipline("A", 4), discipline("B", 1), discipline("C")], teachers)
    result = solve(college)
    assert result.status == Status.INFEASIBLE
    assert "Why: Docente P has a limit of 2 on lessons in a day." in str(result.reasons[0])
    assert "raise the most lessons in a day of Docente P to 3." in str(result.reasons[0])
    assert "Docente Q" not in str(result.reasons[0])


def test_the_editor_bars_a_move_or_a_professor_that_would_overfill_a_day():
    teachers = [professor("P", "ABC", maxPorDia=2), professor("Q", "C")]
    college = problem([discipline(key, period=n) for n, key in enumerate("ABC")], teachers, days=3)
    timetable = placed(college, A=("P", 0b11), B=("P", 0b11 << 4), C=("Q", 0b1100))
    assert ways(college, timetable, ("B", 4, 2)) == {
        0: Way.CHAIN,  # A makes way, to another day
        2: Way.BARRED,
        6: Way.FREE,
        8: Way.FREE,
        10: Way.FREE,
    }
    assert Editor(college, timetable, timetable).professors_for("C") == ["Q"]


def test_a_repair_spreads_a_day_that_a_new_maximum_forbids():
    college = problem([discipline("A"), discipline("B")], [professor("P", "AB", maxPorDia=2)])
    before = placed(college, A=("P", 0b11), B=("P", 0b1100))
    after = solve(college, Settings(threads=1), repair=before).timetable
    assert sum(after[key] != before[key] for key in "AB") == 1


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("most", "hours"), [(2, 4), (1, 2)])
def test_a_limit_on_days_holds_even_where_it_costs_hours(most, hours, engine):
    people = [
        student("Mondays", "A", disponibilidade=MONDAY),
        student("Tuesdays", "B", disponibilidade=table(4, 5, 6, 7)),
    ]
    college = problem(
        [discipline("A"), discipline("B")], [professor("P", "AB", maxDias=most)], people
    )
    assert quick(college, **engine).hours == hours


def test_too_few_days_are_named_with_the_fewest_that_would_do():
    teachers = [professor("P", "AB", maxDias=1), professor("Q", "C", maxDias=1)]
    college = problem([discipline("A", 4), discipline("B"), discipline("C")], teachers, days=3)
    (reason,) = solve(college).reasons
    assert "Docente P has a limit of 1 on days in a week" in str(reason)
    assert "raise the most days in a week of Docente P to 2." in str(reason)
    assert "Docente Q" not in str(reason)


@pytest.mark.parametrize(
    ("most", "to_a_third_day"), [(3, Way.FREE), (2, Way.BARRED), (1, Way.BARRED)]
)
def test_the_editor_adds_no_day_beyond_the_limit(most, to_a_third_day):
    """With a limit of 1 the draft is already broken, and may get no worse."""
    college = problem([discipline("A", 6)], [professor("P", "A", maxDias=most)], days=3)
    timetable = placed(college, A=("P", 0b111111))
    assert ways(college, timetable, ("A", 0, 2))[8] is to_a_third_day
    assert ways(college, timetable, ("A", 4, 2))[8] is Way.FREE

"""Who goes up into which cohort of the next term, what opens for them, and whom it expects."""

import pytest

from courses import models
from courses.curriculum.offerings_last_given import Precedents
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_outline
from courses.rollover.expected_entrants import (
    derived_students,
    still_expected,
    stop_expecting,
    update_placeholders,
)
from courses.rollover.intakes import CourseToday, Intake, courses_today
from courses.rollover.next_term import Answers, roll_over
from tests.support.problems import discipline, problem, professor, student, table


def subject(key, period, **more):
    return discipline(key, period=f"{period}-ADM", **more)


def pupil(key, owes, period=1, **more):
    return student(key, owes, f"{period}-ADM", **more)


def college(disciplines, students, staff=None, **more):
    return import_problem(problem(disciplines, staff, students, **more), "2027-1")


def three_periods(students, **more):
    """A is of the first period, B of the second and C of the third."""
    return college([subject("A", 1), subject("B", 2), subject("C", 3)], students, **more)


def roll(source, entrants=0, cohorts=1, name="2027-2", **answers):
    intakes = {course.pk: Intake(entrants, cohorts) for course in models.Course.objects.all()}
    term = models.Term(name=name)
    term.forecast = roll_over(source, term, Answers(intakes, **answers), preview=False)
    return term


def periods(term):
    return dict(term.enrolments.values_list("student__code", "cohort__period"))


def sizes(term):
    return [
        (one.cohort, one.name.removeprefix("Disciplina "), one.size)
        for one in term.forecast.classes
    ]


def test_only_active_students_who_owe_something_go_up_and_the_rest_are_counted():
    source = three_periods(
        [
            pupil("up", "BC", peso=2),
            pupil("up too", "BC", peso=3),
            pupil("last", "C", 3),
            pupil("left", "BC"),
            *(pupil(f"early {n}", "", 2, peso=2) for n in range(2)),
            pupil("done", "", 3, peso=3),
        ]
    )
    models.Student.objects.filter(code="left").update(status="left")
    source.enrolments.update(is_entrant=True)
    term = roll(source)
    assert periods(term) == {"up": 2, "up too": 2, "last": 3}
    assert set(term.enrolments.values_list("is_entrant", flat=True)) == {None}
    forecast = term.forecast
    assert (forecast.students, forecast.entrants, forecast.finished) == (6, 0, 7)
    assert (forecast.finished_early, forecast.finished_early_total) == ([("ADM 2º A", 4)], 4)
    assert [one.origins for one in forecast.cohorts] == [["ADM 1º A"], ["ADM 3º A"]]
    assert forecast.courses_without_students == forecast.with_unknown_disciplines == []
    assert forecast.lacking_professors == forecast.with_idle_students == forecast.overfull == []


def test_whoever_passed_an_equivalent_of_all_that_they_owe_has_finished():
    disciplines = [subject("A", 1, equivalentes=["X"]), subject("X", 1, ofertada=False)]
    source = college(
        disciplines, [pupil("done", "A", cursadas=["X"]), pupil("failed", "A", cursadas=["A"])]
    )
    assert periods(roll(source)) == {"failed": 1}


def test_entrants_whose_names_never_came_are_counted_and_do_not_go_up():
    second = roll(three_periods([pupil("S", "BC")]), entrants=7, cohorts=2)
    expected = [(one.name, one.takes_entrants, one.entrants) for one in second.forecast.cohorts]
    assert expected == [("ADM 1º A", True, 4), ("ADM 1º B", True, 3), ("ADM 2º A", False, 0)]
    assert (second.forecast.entrants, second.forecast.students) == (7, 8)
    third = roll(second, name="2028-1")
    assert (periods(third), third.forecast.never_named) == ({"S": 3}, 7)


def test_a_cohort_that_goes_up_expects_nobody_and_takes_its_new_periods_label():
    source = three_periods([pupil("S", "BC")])
    source.cohorts.filter(period=1).update(expected_entrants=5, period_label="first")
    source.cohorts.filter(period=2).update(period_label="second")
    cohort = roll(source).cohorts.get()
    assert (cohort.period, cohort.period_label, cohort.expected_entrants) == (2, "second", None)


def test_the_weeks_rules_and_wishes_are_carried():
    source = three_periods([pupil("S", "BC")], adiantamento=2, orcamento=30)
    source.comfort_weights = {"cohort_holes": 7}
    term = models.Term.objects.get(pk=roll(source).pk)
    carried = term_outline(term).problem
    assert (carried.periods_ahead, carried.most_teaching_hours, carried.weights.cohort_holes) == (
        2,
        30,
        7,
    )
    source.periods_ahead = None
    assert roll(source, name="2028-1").periods_ahead == 0


def test_the_intake_proposed_has_a_cohort_for_each_real_one_of_the_second_period():
    groups = {"A": 10, "B": 12, "C": 9}
    disciplines = [subject(group, 2, turma=group) for group in groups]
    students = [pupil(group, group, 2, turma=group, peso=size) for group, size in groups.items()]
    source = college(disciplines, [*students, pupil("left", "C", 2, turma="C")])
    models.Student.objects.filter(code="left").update(status="left")
    (today,) = courses_today(source)
    assert today.likely_intake == Intake(31, cohorts=2)
    assert [cohort.group for cohort in today.pattern_cohorts] == ["B", "A", "C"]


def test_a_new_curriculum_has_what_most_of_the_youngest_took_and_the_older_ones_later_periods():
    disciplines = [
        subject("A", 1),
        *(subject(key, 1, ofertada=False) for key in "XY"),
        subject("B", 2),
    ]
    students = [
        pupil(f"S{n}", "B", cursadas=list(taken))
        for n, taken in enumerate(["AXY", "AXY", "AX", "A"])
    ]
    source = college(disciplines, students)
    models.Period.disciplines.through.objects.filter(discipline__code__in="XY").delete()
    models.Curriculum.objects.update(name="2027-2")
    curriculum = roll(source, entrants=5).cohorts.get(period=1).curriculum
    assert curriculum.name == "2027-2 (2)"
    planned = curriculum.periods.values_list("number", "disciplines__code")
    assert sorted(planned) == [(1, "A"), (1, "X"), (2, "B")]


def test_no_curriculum_is_made_for_students_who_follow_one():
    source = college(
        [subject("A", 1), subject("X", 1), subject("B", 2)], [pupil("S", "B", cursadas=["A", "X"])]
    )
    models.Period.disciplines.through.objects.filter(discipline__code="X").delete()
    models.Student.objects.update(curriculum=models.Curriculum.objects.get())
    assert roll(source, entrants=5).forecast.new_curricula == []


def test_a_class_opens_for_exactly_the_fewest_students_and_fills_exactly_its_seats():
    disciplines = [subject("A", 1), subject("B", 2, capacidade=3), subject("C", 2)]
    source = college(disciplines, [pupil("two", "BC", peso=2), pupil("one", "B")])
    term = roll(source, fewest_students=3)
    assert (sizes(term), term.forecast.overfull) == ([("ADM 2º A", "B", 3)], [])
    assert [one[1:] for one in term.forecast.unopened] == [
        ("Disciplina C", "ADM 2º A", 2, False, False)
    ]


def test_no_class_opens_for_a_cohort_of_which_nobody_needs_it():
    disciplines = [subject("A", 1), subject("B", 2), subject("X", 2), subject("C", 3)]
    source = college(disciplines, [pupil("young", "B"), pupil("old", "XC", 2)])
    assert sizes(roll(source)) == [("ADM 2º A", "B", 1), ("ADM 3º A", "C", 1)]


def test_a_class_whose_corequisite_does_not_open_does_not_either():
    disciplines = [
        subject("A", 1),
        subject("B", 2, corequisitos=["C"]),
        subject("C", 2, carga=4),
        subject("D", 2),
    ]
    source = college(disciplines, [pupil("few", "BC"), pupil("many", "D", peso=5)], days=1)
    assert sizes(roll(source)) == [("ADM 2º A", "D", 5)]


def test_each_cohort_that_lacks_professors_gets_vacancies_of_its_own():
    disciplines = [subject("A", 1), subject("B", 2, docentes=2), subject("C", 3), subject("D", 3)]
    staff = [professor("P", "AD"), professor("V", "BC", aContratar=True)]
    source = college(disciplines, [pupil("S", "B"), pupil("T", "CD", 2)], staff)
    term = roll(source, adds_vacancies=True)
    added = term.contracts.filter(professor__code__startswith="VAGA", professor__placeholder=True)
    assert sorted(added.values_list("professor__qualifications__code", flat=True)) == ["B", "C"]
    assert [one.name[-1] for one in term.forecast.lacking_professors] == ["B", "C"]


def laboratory(period, **more):
    """The discipline L, in two subgroups."""
    second = {
        "id": "L2",
        "disciplina": "L",
        "curso": "ADM",
        "periodo": f"{period}-ADM",
        "turma": "A",
    }
    return [subject("L", period, subturma="1", **more), second | {"subturma": "2"} | more]


def locks(term):
    return sorted(term.choices.values_list("student__code", "offering__subgroup"))


def test_students_are_divided_among_subgroups_as_far_as_their_locks_can_be_kept():
    students = [
        pupil("a limit", "L", creditoMaximo=2),
        pupil("an absence", "L", disponibilidade=table(0, 1)),
        pupil("another need", "B"),
        *(pupil(f"S{n}", "L") for n in range(5)),
    ]
    disciplines = [subject("A", 1), subject("B", 2), *laboratory(2, capacidade=2)]
    term = roll(college(disciplines, students, [professor("P", "ABL")]))
    assert locks(term) == [("S0", "1"), ("S1", "2"), ("S2", "1"), ("S3", "2")]


def test_expected_entrants_are_divided_again_when_their_number_changes():
    source = college(
        [*laboratory(1), subject("B", 2)], [pupil("S", "B", cursadas=["L"])], [professor("P", "BL")]
    )
    term = roll(source, entrants=9)
    term.cohorts.filter(period=1).update(expected_entrants=5)
    update_placeholders(term)
    halves = term.choices.values_list("offering__subgroup", "student__weight")
    assert sorted(halves) == [("1", 3), ("2", 2)]


@pytest.fixture
def expecting():
    """A term whose cohorts A, B and C expect four entrants each."""
    return roll(three_periods([pupil("S", "BC", cursadas=["A"])]), entrants=12, cohorts=3)


def enrol(term, group, weight, status="active", **more):
    cohort = term.cohorts.get(period=1, group=group)
    code = f"N{models.Student.objects.count()}"
    new = cohort.course.students.create(code=code, weight=weight, status=status)
    term.enrolments.create(student=new, cohort=cohort, **more)


def waiting(term):
    return {cohort.group: count for cohort, count in still_expected(term).items()}


def test_entrants_beyond_their_cohorts_number_take_each_other_place_once(expecting):
    enrol(expecting, "C", 9)
    assert waiting(expecting) == {"B": 3}


def test_only_an_active_newcomer_takes_an_expected_entrants_place(expecting):
    enrol(expecting, "A", 1, status="left")
    enrol(expecting, "B", 1, is_entrant=False)
    repeater = expecting.enrolments.filter(student__code="S")
    repeater.update(cohort=expecting.cohorts.get(period=1, group="C"))
    assert waiting(expecting) == {"A": 4, "B": 4, "C": 4}
    repeater.update(is_entrant=True)
    assert waiting(expecting) == {"A": 4, "B": 4, "C": 3}


def test_a_course_that_expects_no_more_leaves_other_courses_and_terms_expecting(expecting):
    later, course = roll(expecting, entrants=5, name="2028-1"), models.Course.objects.get()
    law = models.Course.objects.create(code="DIR")
    later.cohorts.create(course=law, period=1, group="D", expected_entrants=2)
    assert list(still_expected(later, [law.pk]).values()) == [2]
    stop_expecting(later, [course.pk])
    placeholders = models.Student.objects.filter(placeholder=True)
    left = sorted(placeholders.values_list("enrolments__term__name", "weight"))
    assert left == [*[("2027-2", 4)] * 3, ("2028-1", 2)]


def test_a_record_of_expected_entrants_keeps_its_row_when_their_number_changes(expecting):
    placeholders = models.Student.objects.filter(placeholder=True).order_by("pk")
    before = list(placeholders.values_list("pk", flat=True))
    enrol(expecting, "A", 1)
    update_placeholders(expecting)
    assert list(placeholders.values_list("pk", "weight")) == list(
        zip(before, [3, 4, 4], strict=True)
    )


def test_expected_entrants_follow_their_cohorts_curriculum_and_not_a_newer_one(expecting):
    theirs = expecting.cohorts.get(period=1, group="A").curriculum
    theirs.course.curricula.create(name="newer")
    update_placeholders(expecting)
    assert {one.curriculum for one in models.Student.objects.filter(placeholder=True)} == {theirs}


def test_a_new_course_expects_as_many_entrants_as_it_first_had():
    (today,) = courses_today(college([subject("A", 1)], [pupil("S", "A", peso=20)]))
    assert today.likely_intake == Intake(20, cohorts=1)


def test_each_cohort_of_entrants_gets_a_room_of_its_own_and_an_empty_one_first():
    disciplines = [subject("A", 1), *(subject(group, 2, turma=group) for group in "XY")]
    source = college(disciplines, [pupil("S", "X", 2, turma="X")])
    for cohort in source.cohorts.filter(period=2):
        cohort.home_room = models.Room.objects.create(name=f"Sala {cohort.group}")
        cohort.save()
    one, three = roll(source, 4), roll(source, 12, cohorts=3, name="2028-1")
    assert [cohort.room for cohort in one.forecast.cohorts] == ["Sala Y", "Sala X"]
    assert [cohort.room for cohort in three.forecast.cohorts] == ["", "Sala Y", "Sala X", ""]


def test_entrants_share_a_room_with_a_cohort_of_another_shift():
    source = three_periods([pupil("S", "B")])
    source.cohorts.update(shift=source.shifts.create(name="Monday", slots=0x0F))
    source.cohorts.filter(period=2).update(shift=source.shifts.create(name="Tuesday", slots=0xF0))
    source.cohorts.filter(period=1).update(home_room=models.Room.objects.create(name="Sala"))
    assert [cohort.room for cohort in roll(source, 4).forecast.cohorts] == ["Sala", "Sala"]
    source.cohorts.filter(period=2).update(shift=None)  # then they may meet at any time
    assert [cohort.room for cohort in roll(source, 4, name="2028-1").forecast.cohorts] == [
        "",
        "Sala",
    ]


def test_a_class_is_sized_by_all_who_need_it_now_whatever_its_seats():
    disciplines = [subject("A", 1), subject("B", 2), subject("C", 3, capacidade=2)]
    students = [pupil("ahead", "BC"), pupil("due", "C", 2, peso=3)]
    term = roll(college(disciplines, students, adiantamento=1))
    assert sizes(term) == [("ADM 2º A", "B", 1), ("ADM 3º A", "C", 3)]


def test_a_cohorts_week_must_hold_its_busiest_subgroup():
    disciplines = [subject("A", 1), subject("B", 2, carga=4), *laboratory(2)]
    students = [pupil("both", "BL", peso=2), pupil("one", "B")]
    term = roll(college(disciplines, students, [professor("P", "ABL")], days=1))
    assert [(one.name, one.lacks_time) for one in term.forecast.unopened] == [
        ("Disciplina L", True)
    ]


def test_no_vacancy_is_made_for_a_class_that_does_not_open():
    disciplines = [subject("A", 1), subject("B", 2), subject("C", 2)]
    source = college(disciplines, [pupil("S", "B")], [professor("P", "AB")])
    assert roll(source, adds_vacancies=True).contracts.count() == 1


def test_a_term_is_made_from_its_source_and_takes_nothing_from_a_later_one():
    source = three_periods([pupil("S", "BC")])
    roll(source, name="2028-1").offerings.update(capacity=7)
    assert roll(source).offerings.get().capacity is None


def test_a_placeholder_professor_fills_one_place_and_a_hired_one_no_second():
    disciplines = [subject("A", 1), subject("B", 2, docentes=4)]
    staff = [professor("P", "AB"), professor("V", "B", aContratar=True)]
    term = roll(college(disciplines, [pupil("S", "B")], staff), adds_vacancies=True)
    added = term.contracts.filter(professor__code__startswith="VAGA")
    assert [one.professor.name.endswith("(ADM 2º A)") for one in added] == [True, True]


def test_expected_entrants_are_split_to_fit_their_smallest_class():
    disciplines = [
        subject("A", 1, capacidade=4),
        subject("X", 1, capacidade=9),
        *laboratory(1, capacidade=1),
    ]
    term = roll(
        college([*disciplines, subject("B", 2)], [pupil("S", "B")], [professor("P", "ABLX")]),
        entrants=6,
    )
    placeholders = term.enrolments.filter(student__placeholder=True)
    assert sorted(placeholders.values_list("student__weight", flat=True)) == [1, 1, 4]


@pytest.mark.parametrize(("written", "codes"), [((1, 2), "BX"), ((2,), "B")])
def test_with_no_students_only_a_curriculum_with_no_gap_adds_to_a_period(written, codes):
    source = college([subject("A", 1), subject("B", 2), subject("X", 2, ofertada=False)], [])
    curriculum = models.Curriculum.objects.get()
    curriculum.periods.get(number=2).disciplines.add(models.Discipline.objects.get(code="X"))
    curriculum.periods.exclude(number__in=written).delete()
    source.cohorts.update(curriculum=curriculum)
    source.offerings.filter(discipline__code="B").update(capacity=7)
    term = roll(source)
    second = term.offerings.filter(cohort__period=2)
    assert "".join(sorted(second.values_list("discipline__code", flat=True))) == codes
    assert second.get(discipline__code="B").capacity == 7
    assert term.forecast.with_unknown_disciplines == []


def test_with_no_students_a_cohort_of_period_zero_stays_there():
    term = roll(college([subject("A", 0), subject("B", 2)], []))
    assert list(term.cohorts.values_list("period", flat=True)) == [0, 1]


def test_a_discipline_new_to_a_place_has_an_unusual_shape_but_not_another_cohorts_times():
    team = subject("X", 3, docentes=2, disponibilidade=table(0, 1))
    source = college([subject("A", 1), team], [])
    cohort = source.cohorts.get(period=1)
    (new,) = Precedents(source).offerings_of(models.Discipline.objects.get(code="X"), cohort)
    assert (new.professor_count, new.closed_slots) == (2, 0)


@pytest.mark.parametrize(
    ("students", "classes", "is_extra"), [(0, 2, True), (0, 3, False), (0, 0, False), (9, 2, False)]
)
def test_an_extra_group_has_no_students_and_up_to_a_third_of_the_classes(
    students, classes, is_extra
):
    usual, small = models.Cohort(pk=1, period=2), models.Cohort(pk=2, period=2)
    today = CourseToday(
        models.Course(), {usual: students, small: students}, {usual: 6, small: classes}
    )
    assert today.is_extra(small) == is_extra


def test_no_curriculum_is_made_where_the_newest_has_what_the_youngest_took(expecting):
    assert expecting.forecast.new_curricula == []


def test_a_student_of_another_term_is_not_taken_for_an_expected_entrant(expecting):
    expecting.enrolments.filter(student__code="S").delete()
    assert [one.placeholder for one in derived_students(expecting)] == [True] * 3

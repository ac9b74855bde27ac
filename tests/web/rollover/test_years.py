"""Several rollovers in a row: yearly intakes, and courses that keep no students."""

from dataclasses import replace

import pytest
from django.urls import reverse

from courses import models
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.records.terms_and_weeks import set_clock
from courses.rollover.intakes import Intake, courses_today
from courses.rollover.next_term import Answers, roll_over
from solver.model import teaching_hours
from tests.support.forms import open_form
from tests.support.problems import discipline, problem, professor, student, table


def subject(key, period, course="AGR", load=2, **more):
    return discipline(key, load, f"{period}-{course}", curso=course, **more)


def cohort(period, course="VET", group="A"):
    return {"curso": course, "periodo": f"{period}-{course}", "turma": group}


def college(disciplines, students=(), **more):
    staff = [professor(f"P-{one['id']}", [one["id"]]) for one in disciplines]
    return import_problem(problem(disciplines, staff, students, days=3, **more), "2027-1")


def roll(source, entrants=None, **answers):
    year, half = map(int, source.name.split("-"))
    term = models.Term(name=f"{year + half - 1}-{3 - half}")
    courses = models.Course.objects.all() if entrants is not None else []
    intakes = {course.pk: Intake(entrants) for course in courses}
    term.forecast = roll_over(source, term, Answers(intakes, **answers), preview=False)
    return term


def classes(term, period):
    """All that is said of a period's offerings, but for which term they are in."""
    left_out = ("id", "uid", "term_id", "cohort_id")
    return {
        (row.discipline.code, row.subgroup, str(row.cohort), *map(str, row.joint_cohorts.all())): {
            field.attname: getattr(row, field.attname)
            for field in row._meta.fields
            if field.attname not in left_out
        }
        for row in term.offerings.filter(cohort__period=period)
    }


def cohorts(term):
    return [str(one) for one in term.cohorts.all()]


@pytest.fixture
def yearly():
    """Two courses of three periods, of which only the first runs."""
    field_work = {"tipoSala": "campo", "regime": "quinzenal", "aulas": [4]}
    disciplines = [
        subject("SOLO", 1, sala="Anfiteatro", capacidade=50),
        subject("CAMPO", 1, parteDe="SOLO", subturma="1", **field_work),
        {"id": "CAMPO-2", "disciplina": "CAMPO", "subturma": "2", **cohort(1, "AGR"), **field_work},
        subject("BIO", 1, equivalentes=["BIO-V"], turmasConjuntas=[cohort(1)]),
        subject("BIO-V", 1, "VET", ofertada=False),
        subject("ZOO", 1, "VET", 1, regime="bimestral", disponibilidade=table(0, 1, days=3)),
        *(subject(f"{c}{n}", n, c, ofertada=False) for c in ("AGR", "VET") for n in (2, 3)),
    ]
    students = [
        student("a", ["SOLO", "BIO", "AGR2", "AGR3"], "1-AGR", peso=16),
        student("v", ["BIO-V", "ZOO", "VET2", "VET3"], "1-VET", peso=16),
    ]
    return college(disciplines, students, salas=[{"id": "Horta", "tipo": "campo"}], adiantamento=0)


def test_a_yearly_intake_finds_its_first_period_as_it_was(yearly):
    second = roll(yearly, entrants=0)
    third = roll(second, entrants=16)
    assert classes(second, 1) == {}
    assert classes(third, 1) == classes(yearly, 1)
    assert ("BIO", "", "AGR 1º A", "VET 1º A") in classes(third, 1)
    problem = term_data(third).problem
    first_period = [key for key in problem.offerings if problem.discipline_of(key).period == 1]
    assert teaching_hours(problem, first_period) == 9


def test_the_times_closed_to_an_offering_follow_a_change_of_the_week(yearly):
    second = roll(yearly, entrants=0)
    earlier = (("18:10", "19:00"), *second.clock.times)
    set_clock(second, second.clock.changed_to(3, earlier, {}, {}))
    third = roll(second, entrants=16)
    open_slots = term_data(third).problem.offerings["ZOO"].open_slots
    assert third.clock.describe(open_slots & ~0b1) == "Seg 19:00–20:40"


def test_a_second_group_of_entrants_gets_the_shape_of_the_firsts_classes(yearly):
    second = roll(yearly, entrants=0)
    intakes = {course.pk: Intake(32, cohorts=2) for course in models.Course.objects.all()}
    roll_over(second, third := models.Term(name="2028-1"), Answers(intakes), preview=False)
    theirs = third.offerings.filter(cohort__period=1, cohort__group="B")
    assert sorted(theirs.values_list("discipline__code", "subgroup", "regime", "capacity")) == [
        ("BIO", "", "", None),
        ("BIO-V", "", "", None),
        ("CAMPO", "1", "quinzenal", None),
        ("CAMPO", "2", "quinzenal", None),
        ("SOLO", "", "", 50),
        ("ZOO", "", "bimestral", None),
    ]


def test_a_joint_class_returns_after_a_term_in_which_its_period_had_less(yearly):
    second = roll(yearly, entrants=16)
    second.offerings.filter(discipline__code__in=["BIO", "ZOO"]).delete()
    assert classes(roll(second, entrants=16), 1) == classes(yearly, 1)


def test_a_joint_class_that_was_divided_stays_so(yearly):
    second = roll(yearly, entrants=16)
    joint = second.offerings.get(discipline__code="BIO")
    own = models.Discipline.objects.get(code="BIO-V")
    second.offerings.create(cohort=joint.joint_cohorts.get(), discipline=own)
    joint.joint_cohorts.clear()
    assert classes(roll(second, entrants=16), 1) == classes(second, 1)


def test_a_guest_whose_host_has_no_entrants_gets_its_own_class(yearly):
    intakes = {models.Course.objects.get(code="VET").pk: Intake(16)}
    roll_over(yearly, second := models.Term(name="2027-2"), Answers(intakes), preview=False)
    assert sorted(code for code, *_rest in classes(second, 1)) == ["BIO-V", "ZOO"]


def test_pins_stay_behind_but_for_a_half_that_is_pinned_by_itself(yearly):
    teacher = models.Professor.objects.get(code="P-ZOO")
    yearly.offerings.filter(subgroup="1").update(pinned_half=1, pinned_slots=0b1111)
    yearly.offerings.filter(file_id="ZOO").update(pinned_half=2, pinned_professor=teacher)
    pins = roll(yearly, entrants=16).offerings.filter(cohort__period=1).exclude(regime="")
    assert set(pins.values_list("subgroup", "pinned_half", "pinned_slots", "pinned_professor")) == {
        ("1", None, 0, None),
        ("2", None, 0, None),
        ("", 2, 0, None),
    }


def test_the_entrants_proposed_are_those_of_a_year_before(yearly):
    def proposed(term):
        return [today.likely_intake.students for today in courses_today(term)]

    second = roll(yearly, entrants=0)
    third = roll(second, entrants=20)
    assert (proposed(second), proposed(third)) == ([16, 16], [0, 0])


def test_a_form_sent_again_under_another_name_moves_nobody_up_twice(yearly, admin, login):
    client = login(admin)
    form = open_form(client, reverse("next-term"))
    for name in ("2027-2", "2027-2 again"):
        form.send(client, name=name, confirm="")
    again = models.Enrolment.objects.filter(term__name="2027-2 again", student__placeholder=False)
    assert set(again.values_list("cohort__period", flat=True)) == {2}
    assert "There is a term after 2027-1 already" in form.send(client, name="third").text


@pytest.mark.parametrize("given", [{"name": "2026-2"}, {"name": "next", "starts": "2026-08-03"}])
def test_the_next_term_must_come_later(given, yearly, admin, login):
    page = login(admin).post(reverse("next-term"), given | {"confirm": ""})
    assert "must begin after 2027-1" in page.text
    assert models.Term.objects.count() == 1


@pytest.fixture
def even_periods():
    """No students, and only what one term's timetable shows: the even periods."""
    return college(
        [
            subject("TWO", 2, regime="bimestral"),
            subject("FOUR", 4, turmasConjuntas=[cohort(4)]),
            subject("VET2", 2, "VET"),
        ]
    )


def test_with_no_students_cohorts_go_up_and_the_last_ones_end(even_periods):
    second = roll(even_periods)
    assert cohorts(second) == ["AGR 1º A", "AGR 3º A", "VET 1º A", "VET 3º A"]
    assert second.forecast.ended == ["AGR 4º A", "VET 4º A"]
    assert len(second.forecast.with_unknown_disciplines) == 4
    third = roll(second)
    assert cohorts(third) == cohorts(even_periods)
    assert [classes(third, n) for n in (2, 4)] == [classes(even_periods, n) for n in (2, 4)]


def test_with_no_students_a_cohort_gets_what_its_own_curriculum_says(even_periods):
    second, course = roll(even_periods), models.Course.objects.get(code="AGR")
    revised = course.curricula.create(name="revised")
    new = course.disciplines.create(code="NEW", name="New", period=2, load=2)
    revised.periods.create(number=1).disciplines.add(course.disciplines.create(code="1", load=2))
    revised.periods.create(number=2).disciplines.add(new)
    second.cohorts.filter(course=course, period=1).update(curriculum=revised)
    assert sorted(code for code, *_rest in classes(roll(second), 2)) == ["NEW", "VET2"]


def test_with_no_students_a_cohort_of_another_group_takes_over_the_period(even_periods):
    even_periods.cohorts.filter(period=2).update(group="U")
    models.Curriculum.objects.all().delete()
    assert list(classes(roll(roll(even_periods)), 4)) == [("FOUR", "", "AGR 4º U", "VET 4º U")]


def test_with_no_students_a_period_keeps_the_times_that_its_classes_need(even_periods):
    two_days = even_periods.shifts.create(name="two days", slots=0xFF)
    even_periods.cohorts.update(shift=two_days)
    every_day = even_periods.shifts.create(name="every day", slots=0xFFF)
    even_periods.cohorts.filter(period=4).update(shift=every_day)
    shifts = roll(roll(even_periods)).cohorts.values_list("period", "shift__name")
    assert set(shifts) == {(2, "two days"), (4, "every day")}


def test_the_page_asks_how_long_such_a_course_is_and_whether_it_takes_entrants(
    even_periods, admin, login
):
    client, course = login(admin), models.Course.objects.get(code="AGR").pk
    answers = {f"last-period-{course}": 10, f"cohorts-{course}": 0}
    open_form(client, reverse("next-term")).send(client, name="2027-2", confirm="", **answers)
    made = models.Term.objects.get(name="2027-2")
    assert cohorts(made) == ["AGR 3º A", "AGR 5º A", "VET 1º A", "VET 3º A"]


@pytest.mark.parametrize(
    ("known", "last"), [({1}, 2), ({1, 3, 5}, 6), ({1, 2, 3}, 3), ({2, 4}, 4), ({1, 3}, 4)]
)
def test_a_course_that_is_known_only_in_part_is_taken_to_last_whole_years(
    known, last, even_periods
):
    today = replace(courses_today(even_periods)[0], furthest_cohort=0, known_periods=known)
    assert today.likely_last_period == last


def test_with_no_students_a_group_that_holds_an_extra_class_does_not_go_up():
    usual = [subject(f"D{n}", 2) for n in range(3)]
    extra = [subject("AGAIN", 2, turma="E"), subject("OWED", 5)]
    second = roll(college([*usual, *extra, subject("INTERNSHIP", 4)]))
    assert cohorts(second) == ["AGR 1º A", "AGR 3º A", "AGR 5º A"]
    assert second.forecast.extra_groups == ["AGR 2º E", "AGR 5º A"]


def test_of_equivalent_codes_in_students_lists_only_the_one_with_a_professor_is_offered():
    codes = ["OLD", "NEW", "OTHER"]
    disciplines = [subject(code, 2, ofertada=False, equivalentes=["OLD"]) for code in codes]
    students = [student(code.lower(), [code], "1-AGR") for code in codes]
    source = college([subject("ONE", 1), *disciplines], students)
    source.contracts.exclude(professor__code="P-OTHER").delete()
    assert [code for code, *_rest in classes(roll(source), 2)] == ["OTHER"]


def test_with_no_students_both_parallel_cohorts_get_their_periods_classes():
    disciplines = [subject("A2", 2), subject("B2", 2, turma="B"), subject("A3", 3, turma="U")]
    second = roll(college(disciplines))
    assert sorted(classes(second, 3)) == [("A3", "", "AGR 3º A"), ("A3", "", "AGR 3º B")]


def test_with_no_students_an_extra_class_is_not_taken_for_a_whole_period():
    usual = [subject(f"D{n}", 4) for n in range(3)]
    first = college([*usual, subject("OWED", 5), subject("LAST", 6)])
    models.Curriculum.objects.all().delete()
    second = roll(first)
    assert (cohorts(second), classes(second, 5)) == (["AGR 5º A"], {})


def test_with_no_students_a_guest_takes_over_a_class_whose_host_is_gone():
    guests = [cohort(2), cohort(2, "ZOO")]
    disciplines = [subject("JOINT", 2, turmasConjuntas=guests), subject("ONE", 1, "VET")]
    second = roll(college([*disciplines, subject("UNO", 1, "ZOO")]))
    second.cohorts.filter(course__code="AGR").delete()
    models.Curriculum.objects.all().delete()
    assert list(classes(roll(second), 2)) == [("JOINT", "", "VET 2º A", "ZOO 2º A")]


def test_a_form_sent_again_with_the_same_dates_is_refused(yearly, admin, login):
    client = login(admin)
    form = open_form(client, reverse("next-term"))
    pages = [form.send(client, name=name, starts="2027-08-02", confirm="") for name in "AB"]
    assert "A begins on this day already" in pages[1].text

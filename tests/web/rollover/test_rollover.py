"""Making the next term, and the entrants that it expects."""

import pytest
from django.urls import reverse
from django.utils import timezone

from courses import models
from courses.accounts.invitations import without_account
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.rollover.intakes import Intake
from courses.rollover.next_term import Answers, roll_over
from solver.diagnosis import check_readiness
from solver.model import expected_sizes
from tests.support.problems import discipline, problem, professor, student

ROOM_TYPE = {"tipoSala": "lab"}


def in_period(number, key, **more):
    return discipline(key, curso="ENF", period=number, **more)


def students(prefix, count, period, owed, taken=()):
    return [
        student(f"{prefix}{n}", owed, cursadas=list(taken), periodo=f"{period}-ENF")
        for n in range(count)
    ]


def college(disciplines, enrolled, teaches, **more):
    term = import_problem(problem(disciplines, [professor("P", teaches)], enrolled, **more), "old")
    for number, cohort in enumerate(term.cohorts.all(), 1):
        cohort.home_room = models.Room.objects.create(name=f"Sala {number}")
        cohort.save()
    return term


@pytest.fixture
def source():
    """As in FAGOC's data, students have lists and no curriculum. The first period and the last run,
    and their results are in: two of the last still owe END. Nobody is qualified for TWO."""
    disciplines = [
        in_period(1, "ONE", periodo="1-ENF"),
        in_period(1, "LAB", periodo="1-ENF", parteDe="ONE", subturma="A", **ROOM_TYPE),
        {"id": "LAB-B", "disciplina": "LAB", "periodo": "1-ENF", "turma": "A", "curso": "ENF"}
        | {"subturma": "B", **ROOM_TYPE},
        in_period(2, "TWO", ofertada=False),
        in_period(3, "END", periodo="3-ENF"),
    ]
    enrolled = [
        *students("Y", 4, 1, ["TWO", "END"], taken=["ONE"]),
        *students("G", 3, 3, [], taken=["ONE", "TWO", "END"]),
        *students("L", 2, 3, ["END"], taken=["ONE", "TWO", "END"]),
    ]
    rooms = [{"id": "Lab", "tipo": "lab", "capacidade": 6}]
    return college(disciplines, enrolled, ["ONE", "LAB", "END"], days=2, salas=rooms)


def roll(source, entrants=0, cohorts=1, **answers):
    intakes = {course.pk: Intake(entrants, cohorts) for course in models.Course.objects.all()}
    term = models.Term(name="new")
    return term, roll_over(source, term, Answers(intakes, **answers), preview=False)


def offered(term):
    return sorted(term.offerings.values_list("cohort__period", "discipline__code"))


def class_size(term, code):
    return expected_sizes(term_data(term).problem)[code]


def test_cohorts_follow_the_students_with_their_rooms_and_none_is_empty(source):
    term, forecast = roll(source)
    assert [(one.name, one.size, one.room) for one in forecast.cohorts] == [
        ("ENF 2º A", 4, "Sala 1"),
        ("ENF 3º A", 2, "Sala 2"),
    ]
    assert offered(term) == [(2, "TWO"), (3, "END")]
    assert (term.enrolments.count(), forecast.finished) == (6, 3)


def test_availability_of_professors_students_and_rooms_is_carried(source):
    for rows in (source.contracts, source.enrolments, source.room_uses):
        rows.update(closed_slots=3)
    term, _forecast = roll(source)
    for rows in (term.contracts, term.enrolments, term.room_uses):
        assert set(rows.values_list("closed_slots", flat=True)) == {3}


def test_professors_must_answer_again_for_the_new_term(source):
    source.contracts.update(answered_at=timezone.now())
    assert roll(source)[0].contracts.get().answered_at is None


def test_the_weeks_that_a_load_is_meant_for_are_carried(source):
    source.teaching_weeks = 20
    assert roll(source)[0].teaching_weeks == 20


def test_the_preview_gives_sizes_and_who_is_not_hired_and_writes_nothing(source, admin, login):
    course = models.Course.objects.get()
    asked = {"name": "new", f"entrants-{course.pk}": 9}
    page = login(admin).post(reverse("next-term"), asked)
    forecast = page.context["forecast"]
    assert [one.size for one in forecast.classes] == [5, 4, 9, 4, 2]
    assert [one.cohort for one in forecast.lacking_professors] == ["ENF 2º A"]
    assert "1 class for which nobody is hired" in page.text
    assert (models.Term.objects.count(), models.Student.objects.count()) == (1, 9)


def test_a_worker_makes_the_preview_while_the_page_waits(source, admin, login, worker):
    work, client = worker("files"), login(admin)
    page = client.post(reverse("next-term"), {"name": "new"})
    address = reverse("next-term-preview", args=[page.context["preview"].uid])
    assert address in page.text
    assert client.get(address).status_code == 204
    work()
    assert "Preview of new" in client.get(address).text
    assert models.Term.objects.count() == 1


def test_a_preview_that_fails_offers_to_try_again(source, admin, login, worker):
    work, client = worker("files"), login(admin)
    preview = client.post(reverse("next-term"), {"name": "taken"}).context["preview"]
    models.Term.objects.filter(pk=source.pk).update(name="taken")
    work()
    assert "Try again" in client.get(reverse("next-term-preview", args=[preview.uid])).text


def test_an_absurd_number_of_entrants_is_refused(source, admin, login):
    asked = {"name": "new", f"entrants-{models.Course.objects.get().pk}": -1, "confirm": ""}
    assert "greater than or equal to 0" in login(admin).post(reverse("next-term"), asked).text
    assert models.Term.objects.count() == 1


def test_a_class_that_too_few_need_opens_only_if_ticked(source):
    answers = Answers(fewest_students=3)
    (left_out,) = roll_over(source, models.Term(name="new"), answers, preview=True).unopened
    assert (left_out.cohort, left_out.students) == ("ENF 3º A", 2)
    term, _forecast = roll(source, fewest_students=3, opened_anyway=[left_out.key])
    assert (3, "END") in offered(term)


def test_students_for_whom_nothing_opens_are_counted(source):
    term, forecast = roll(source, fewest_students=3)
    assert (offered(term), forecast.without_a_class) == ([(2, "TWO")], 2)


def test_small_cohorts_of_one_period_share_a_class(source):
    other = source.cohorts.create(course=models.Course.objects.get(), period=1, group="B")
    source.enrolments.filter(student__code__in=["Y0", "Y1"]).update(cohort=other)
    _term, forecast = roll(source, fewest_students=3)
    assert [one.size for one in forecast.classes] == [4]


def test_a_cohort_gets_no_more_than_its_week_holds():
    second = [in_period(2, key, ofertada=False) for key in "ABC"]
    enrolled = students("X", 2, 1, ["A", "B", "C"]) + students("Y", 1, 1, ["A", "B"])
    source = college([in_period(1, "ONE"), *second], enrolled, ["ONE", *"ABC"], days=1)
    term, forecast = roll(source)
    assert offered(term) == [(2, "A"), (2, "B")]
    assert [one.lacks_time for one in forecast.unopened] == [True]


@pytest.mark.parametrize("adds_vacancies", [True, False])
def test_a_vacancy_lets_the_timetable_be_made_before_anyone_is_hired(adds_vacancies, source):
    term, forecast = roll(source, adds_vacancies=adds_vacancies)
    blocking = [one for one in check_readiness(term_data(term).problem) if one.blocking]
    assert len(blocking) == len(forecast.obstacles) == (0 if adds_vacancies else 1)


def test_a_course_with_no_students_on_record_gets_its_classes_whatever_the_minimum(source):
    source.enrolments.all().delete()
    term, forecast = roll(source, fewest_students=6)
    assert offered(term) == [(1, "LAB"), (1, "LAB"), (1, "ONE")]
    assert forecast.courses_without_students == ["ENF"]


def test_entrants_take_the_room_of_the_last_period_and_fill_both_halves(source):
    term, forecast = roll(source, entrants=9)
    assert [one.room for one in forecast.cohorts] == ["Sala 2", "Sala 1", ""]
    halves = term.choices.values_list("offering__subgroup", "student__weight")
    assert sorted(halves) == [("A", 5), ("B", 4)]


def test_entrants_beyond_the_seats_do_not_keep_the_others_out(source):
    term, forecast = roll(source, entrants=15)
    assert sorted(term.choices.values_list("student__weight", flat=True)) == [6, 6]
    assert (class_size(term, "ONE"), len(forecast.overfull)) == (15, 2)


def test_entrants_follow_what_the_youngest_took_where_no_curriculum_has_it(source):
    models.Period.objects.filter(number=1).delete()
    term, forecast = roll(source, entrants=8, cohorts=2)
    assert forecast.new_curricula == ["ENF new"]
    assert offered(term).count((1, "ONE")) == 2


def real_entrants(count, group="A"):
    rows = (f"N{n};Nome {n};ENF;old;1;{group}" for n in range(count))
    return "|".join(["Matrícula;Nome;Curso;Matriz;Período;Turma", *rows])


@pytest.mark.parametrize(("real", "size"), [(3, 9), (9, 9), (11, 11)])
def test_real_entrants_take_the_places_of_the_expected(real, size, source, tables):
    term, _forecast = roll(source, entrants=9)
    for _again in range(2):
        tables(term, students=real_entrants(real))
    assert class_size(term, "ONE") == size
    assert models.Student.objects.filter(placeholder=True).exists() == (real < 9)


def test_a_real_entrant_in_another_group_takes_a_place_too(source, tables):
    term, _forecast = roll(source, entrants=9)
    term.cohorts.create(course=models.Course.objects.get(), period=1, group="B")
    tables(term, students=real_entrants(4, "B"))
    assert class_size(term, "ONE") == 9


def test_an_entrant_typed_in_takes_a_place(source, admin, login, submit):
    term, _forecast = roll(source, entrants=9)
    cohort = term.cohorts.get(period=1)
    typed = {"code": "N", "cohort": cohort.pk, "curriculum": cohort.curriculum_id}
    assert submit(login(admin), reverse("student-add"), **typed).status_code == 302
    assert class_size(term, "ONE") == 9


def test_home_tells_of_expected_entrants_until_no_more_are_coming(source, tables, admin, login):
    term, _forecast = roll(source, entrants=9)
    tables(term, students=real_entrants(7))
    client = login(admin)
    assert "2 expected entrants" in client.get("/").text
    assert "expected entrants" not in client.post(reverse("no-more-entrants"), follow=True).text
    assert class_size(term, "ONE") == 7


def test_an_expected_entrant_gets_no_account(source):
    roll(source, entrants=1)
    assert without_account()[models.Role.STUDENT].count() == 9


def test_whoever_owes_nothing_before_the_last_period_is_pointed_out(source):
    models.Student.objects.get(code="Y0").also_owed.clear()
    _term, forecast = roll(source)
    assert forecast.finished_early == [("ENF 1º A", 1)]


def test_the_number_of_entrants_is_changed_in_their_cohort(source, admin, login, submit):
    term, _forecast = roll(source, entrants=9)
    client, cohort = login(admin), reverse("cohort-edit", args=[term.cohorts.get(period=1).pk])
    placeholder = models.Student.objects.filter(placeholder=True).first()
    assert cohort in client.get(reverse("student-edit", args=[placeholder.pk])).text
    submit(client, cohort, expected_entrants=4)
    assert class_size(term, "ONE") == 4

"""Records that are one thing under two names, or two things under one."""

import pytest
from django.urls import reverse

from courses import models
from courses.importing.problem_file import import_problem
from courses.problem.term_data import term_data
from courses.records.rooms import room_named
from courses.versions import storing
from courses.versions.comparing import Comparison
from tests.support.problems import discipline, placed, problem, professor, student, table

MONDAY_AT_19 = 0b11


@pytest.fixture
def two_courses():
    """Left to themselves, both classes would meet on Monday at 19:00."""
    teachers = [
        professor("P1", "A", nome="José Fictício", disponibilidade=table(0, 1)),
        professor("P2", "AD", nome="JOSE FICTICIO", horariosPreferidos=table(0, 1)),
    ]
    students = [student("S1", "A", nome="Ana Fictícia"), student("S2", "A", nome="Ana Fictícia")]
    disciplines = [discipline("A", professorFixo="P1"), discipline("D", curso="DIR", turma="B")]
    return import_problem(problem(disciplines, teachers, students), "2027-1")


def by_hand(term, **professors):
    data = term_data(term)
    timetable = placed(
        data.problem, **{key: (code, MONDAY_AT_19) for key, code in professors.items()}
    )
    grades = data.grader.grade(timetable).grades
    return storing.save_version(data, timetable, grades, origin="generated")


def give_rooms(term, *names):
    for cohort, name in zip(term.cohorts.all(), names, strict=True):
        cohort.home_room = room_named(name)
        cohort.save()


@pytest.mark.parametrize(
    ("rooms", "at_once"),
    [(["Sala 12", "sala  12"], False), (["Sala 12", "Sala 13"], True), (["", ""], True)],
)
def test_cohorts_meet_at_once_unless_they_share_a_room(rooms, at_once, two_courses, generate):
    give_rooms(two_courses, *rooms)
    first, second = generate(two_courses, steps=50_000).classes.all()
    assert bool(first.slots & second.slots) == at_once


def test_a_cohorts_room_that_is_also_a_shared_room_holds_one_class(two_courses, generate):
    two_courses.offerings.filter(file_id="D").update(room=models.Room.objects.create(name="Quadra"))
    give_rooms(two_courses, "quadra", "Sala 13")
    first, second = generate(two_courses, steps=50_000).classes.all()
    assert not first.slots & second.slots


def test_a_draft_with_two_classes_in_one_room_is_not_published(two_courses, admin, login):
    url = reverse("publish", args=[by_hand(two_courses, A="P1", D="P2").pk])
    give_rooms(two_courses, "Sala 12", "Sala 12")
    form = {"edition": 0, "course": list(models.Course.objects.values_list("pk", flat=True))}
    assert "Room Sala 12 would hold" in login(admin).post(url, form).text
    assert storing.published_version(two_courses) is None


def test_a_joint_class_is_not_created_again_under_its_other_code(term, admin, login):
    """ADM-101 and DIR-101 are equivalent."""
    own = term.offerings.get(discipline__code="DIR-101")
    own.delete()
    url = reverse("offerings-from-curricula")
    assert len(login(admin).get(url).context["cohorts"]) == 1
    term.offerings.get(discipline__code="ADM-101").joint_cohorts.add(own.cohort)
    assert login(admin).get(url).context["cohorts"] == []


def test_every_list_tells_two_professors_of_one_name_apart(two_courses, admin, login, workbook):
    two_courses.offerings.update(pinned_professor=None)
    two_courses.save()
    draft, client = by_hand(two_courses, A="P1", D="P2"), login(admin)
    labels = {"José Fictício (P1)", "JOSE FICTICIO (P2)"}
    picked = client.get(reverse("pick", args=["professor"])).json()["options"]
    grid = client.get(reverse("grid", args=[draft.pk]), {"by": "professor"}).context["choices"]
    sheets = workbook(client.get(reverse("excel", args=[draft.pk]))).sheetnames
    assert {o["text"] for o in picked} == {g.title for g in grid} == set(sheets[-2:]) == labels
    cards = client.get(reverse("print", args=[draft.pk])).text
    assert all(label in cards for label in labels)
    alone = by_hand(two_courses, A="P1")
    lesson = {"uid": alone.classes.get().uid, "first": 0, "edition": 0}
    panel = client.get(reverse("hints", args=[alone.pk]), lesson).json()["panel"]
    assert all(label in panel for label in labels)


def test_giving_a_class_to_a_namesake_is_a_change(two_courses):
    models.Professor.objects.update(name="José Fictício")
    two_courses.save()
    (change,) = Comparison(by_hand(two_courses, A="P1"), by_hand(two_courses, A="P2")).classes
    assert (change.before[-4:], change.after[-4:]) == ("(P1)", "(P2)")


def test_a_broken_rule_says_which_of_the_two_it_is_about(two_courses, admin, login):
    page = login(admin).get(reverse("version", args=[by_hand(two_courses, D="P1").pk]))
    assert "José Fictício (P1) is not qualified" in page.text


def test_two_students_of_one_name_are_listed_with_their_numbers(two_courses, admin, login):
    version = by_hand(two_courses, D="P2")
    page = login(admin).get(reverse("review-rows", args=[version.pk, "no-grade"])).text
    assert "Ana Fictícia (S1)" in page
    assert "Ana Fictícia (S2)" in page


def test_two_coordinators_of_one_name_are_listed_with_their_user_names(term, admin, login):
    for username in ("um", "dois"):
        models.User.objects.create_user(username, name="Ana Fictícia", role="coordinator")
    page = login(admin).get(reverse("course-add")).text
    assert "Ana Fictícia (um)" in page
    assert "Ana Fictícia (dois)" in page

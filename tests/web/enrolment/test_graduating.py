"""Lock and repair, for a student who is one clash or seat short of graduating."""

import pytest
from django.urls import reverse

from courses import models
from courses.accounts.personal_data import erase
from courses.runs import starting
from tests.support.problems import discipline, professor, student, table
from tests.support.reviewing import college, counts, grade_of

pytestmark = pytest.mark.django_db(transaction=True)
MONDAY, TUESDAY = 0b11, 0b11 << 4


@pytest.fixture
def client(admin, login):
    return login(admin)


@pytest.fixture
def work(worker, monkeypatch):
    monkeypatch.setattr(starting, "REPAIR_SECONDS", 2)
    return worker("solve")


@pytest.fixture
def lock_and_repair(client, work):
    def lock_and_repair(version, code="ana"):
        pk = models.Student.objects.get(code=code).pk
        client.post(reverse("graduate", args=[version.pk, pk]))
        work()
        return models.Run.objects.first()

    return lock_and_repair


def clashing(*others, professors=None, b=None, **a):
    """Ana owes only A and B, which meet at once."""
    disciplines = [discipline("A", **a), discipline("B", period=2, **b or {})]
    students = [student("ana", "AB", period=2), *others]
    return college(disciplines, students, professors, A=MONDAY, B=MONDAY)


def one_seat(*others):
    """Ana owes only A, and its one seat is Bia's."""
    disciplines = [discipline("A", capacidade=1), discipline("Z", ofertada=False)]
    students = [student("ana", "A", period=2), *others]
    return college(disciplines, students, grades={"ana": (), "bia": ("A",)}, A=MONDAY)


def test_the_review_offers_it_and_names_the_clash(client):
    version = clashing()
    assert counts(client, version)["near-graduates"] == 1
    page = client.get(reverse("review-rows", args=[version.pk, "near-graduates"])).text
    assert "Clashes with Disciplina" in page
    assert reverse("graduate", args=[version.pk, models.Student.objects.get().pk]) in page


def test_a_clash_is_moved_away_and_the_classes_are_locked(lock_and_repair, client, publish):
    version = lock_and_repair(clashing()).version
    assert grade_of(version, "ana") == ["A", "B"]
    assert version.term.choices.filter(kind="locked").count() == 2
    assert not version.is_out_of_date
    assert "takes all that is left to graduate" in client.get("/").text
    assert grade_of(publish(version), "ana") == ["A", "B"]


def test_classes_of_different_subgroups_are_parted_too(lock_and_repair):
    version = lock_and_repair(clashing(subturma="X", b={"subturma": "Y"})).version
    assert grade_of(version, "ana") == ["A", "B"]


def test_a_seat_is_taken_from_someone_who_is_not_graduating(lock_and_repair, publish):
    version = publish(lock_and_repair(one_seat(student("bia", "AZ"))).version)
    assert (grade_of(version, "ana"), grade_of(version, "bia")) == (["A"], [])


def test_another_graduate_keeps_their_seat(lock_and_repair, client):
    run = lock_and_repair(one_seat(student("bia", "A")))
    assert run.version is None
    assert "has no seat left for the student" in client.get("/").text


def test_a_clash_is_not_passed_on_to_another_graduate(lock_and_repair):
    """B alone could move, and only to where C is. So C must move too."""
    professors = [
        professor("PA", "A", disponibilidade=table(0, 1)),
        professor("PB", "B", disponibilidade=table(0, 1, 4, 5)),
        professor("PC", "C"),
    ]
    disciplines = [discipline("A"), discipline("B", period=2), discipline("C", turma="B")]
    students = [student("ana", "AB", period=2), student("bia", "BC", period=2)]
    version = college(disciplines, students, professors, A=MONDAY, B=MONDAY, C=TUESDAY)
    repaired = lock_and_repair(version).version
    assert (grade_of(repaired, "ana"), grade_of(repaired, "bia")) == (["A", "B"], ["B", "C"])


def test_with_no_way_it_says_so_and_changes_nothing(lock_and_repair, client):
    professors = [professor(f"P{key}", key, disponibilidade=table(0, 1)) for key in "AB"]
    version = clashing(professors=professors)
    lock_and_repair(version)
    page = client.get("/").text
    assert "No timetable was found in which the student can take Disciplina A" in page
    assert "Nothing was locked or changed" in page
    assert list(version.term.versions.all()) == [version]
    assert not models.GradeChoice.objects.exists()


def test_a_draft_that_breaks_the_locks_says_so_and_a_repair_mends_it(lock_and_repair, client, work):
    old = clashing()
    lock_and_repair(old)
    assert "1 student lacks a class that is locked" in client.get(f"/versions/{old.pk}/").text
    client.post(reverse("repair", args=[old.pk]))
    work()
    assert grade_of(old.term.versions.first(), "ana") == ["A", "B"]


def test_a_second_student_helped_from_the_old_draft_leaves_the_first_helped(lock_and_repair):
    disciplines = [discipline(key, period=2, turma=key) for key in "ABCD"]
    students = [student("ana", "AB", period=2), student("bia", "CD", period=2)]
    old = college(disciplines, students, **dict.fromkeys("ABCD", MONDAY))
    lock_and_repair(old, "ana")
    version = lock_and_repair(old, "bia").version
    assert (grade_of(version, "ana"), grade_of(version, "bia")) == (["A", "B"], ["C", "D"])


def test_erasing_the_student_takes_them_off_the_run(lock_and_repair):
    lock_and_repair(clashing())
    erase(models.Student.objects.get())
    assert models.Run.objects.get().graduate is None


def test_a_weekly_limit_is_no_mere_clash(client):
    disciplines = [discipline("A"), discipline("B", period=2)]
    version = college(disciplines, [student("ana", "AB", 2, creditoMaximo=2)], A=MONDAY, B=MONDAY)
    assert counts(client, version)["near-graduates"] == 0


def test_a_first_year_student_who_owes_little_is_not_graduating(client):
    disciplines = [
        discipline("A"),
        discipline("B", period=2),
        discipline("Z", 2, 8, ofertada=False),
    ]
    version = college(disciplines, [student("ana", "AB", period=2)], A=MONDAY, B=MONDAY)
    assert counts(client, version)["near-graduates"] == 0

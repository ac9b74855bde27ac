"""The review of a version, its verdict, and the filters that share its findings."""

import re

import pytest
from django.urls import reverse

from courses import models
from courses.accounts.personal_data import erase
from courses.db.revisions_and_locks import data_changed
from courses.review import version_review
from courses.review.histograms import bars
from courses.review.item_names import Topic
from courses.versions import publishing
from courses.versions.copying import copy_version
from tests.support.problems import discipline, professor, student, table
from tests.support.reviewing import college, counts, version_of

MONDAY, LATER, TUESDAY = 0b11, 0b1100, 0b11 << 4
BEST = "Proved best"


@pytest.fixture
def client(admin, login):
    return login(admin)


@pytest.fixture
def page(client):
    def page(route, *arguments, **asked):
        """Its words, with no tags."""
        html = client.get(reverse(route, args=arguments), asked).text
        return " ".join(re.sub(r"<[^>]+>", " ", html).split())

    return page


def sound(*others, **a):
    """One class, which ten students take. They have more to pass later."""
    disciplines = [
        discipline("A", **a),
        discipline("OLD", ofertada=False),
        discipline("Z", period=8, ofertada=False),
    ]
    return college(disciplines, [student("ten", "AZ", peso=10), *others], A=MONDAY)


def mixed():
    """Each student is named for what is remarkable about them."""
    disciplines = [
        discipline("A"),
        discipline("B", period=2),
        discipline("C", 4, period=2),
        discipline("EMPTY", period=3),
        discipline("OLD", ofertada=False),
    ]
    students = [
        student("served", "BC", 2, peso=6),
        student("light", ["B", "OLD"], 2),
        student("ahead", ["A", "B", "OLD"]),
        student("idle", ["OLD"], 2, peso=3),
    ]
    return college(disciplines, students, A=LATER, B=MONDAY, C=0b1111 << 4, EMPTY=MONDAY)


def test_each_item_counts_its_classes_or_its_students(client):
    assert counts(client, mixed()) == {
        "empty-classes": 1,
        "tiny-classes": 1,
        "full-classes": 0,
        "nobody-hired": 0,
        "busy-professors": 0,
        "near-graduates": 0,
        "no-grade": 3,
        "light-grades": 1,
        "overdue": 1,
        "ahead": 1,
    }


@pytest.mark.parametrize(
    ("topic", "shown", "hidden", "remedy"),
    [
        ("empty-classes", "Disciplina EMPTY", "Disciplina A", "Withdraw"),
        ("tiny-classes", "Disciplina A", "Disciplina B", "Edit the offering"),
        ("no-grade", "idle", "light", "What to open next"),
        ("light-grades", "light", "served", "Open the grade"),
        ("overdue", "Disciplina OLD", "Disciplina B", "Open a class"),
        ("ahead", "Disciplina B", "served", "Rules of a grade"),
    ],
)
def test_a_count_leads_to_its_rows_and_their_remedy(page, topic, shown, hidden, remedy):
    rows = page("review-rows", mixed().pk, topic).partition("Lost hours")[2]
    assert shown in rows
    assert hidden not in rows
    assert remedy in rows


def test_an_overdue_discipline_leads_to_those_who_owe_it(page):
    rows = page("review-rows", mixed().pk, "overdue", discipline="OLD").partition("· OLD")[2]
    assert re.findall("idle|light|ahead|served", rows) == ["idle", "light"]


def test_the_share_who_get_all_that_is_due_is_weighed(page):
    assert "54% of students get all that is due 6 of the 11" in page("version", mixed().pk)


def test_electives_beyond_the_quota_are_not_due(page):
    electives = [{"disciplinas": ["A", "OLD"], "quantas": 1}]
    version = sound(student("chooser", ["A", "OLD"], optativas=electives))
    assert "100% of students" in page("version", version.pk)


@pytest.mark.parametrize(
    ("owes", "more", "why"),
    [
        (["OLD"], {}, "Not offered this term"),
        ([], {}, "Owes nothing"),
        (["UNKNOWN"], {}, "known just by their code"),
        (["A"], {"creditoMaximo": 1}, "Beyond the student&#x27;s limit"),
        (["A"], {"disponibilidade": table(6, 7)}, "Meets when the student is not available"),
    ],
)
def test_an_empty_grade_says_why(page, owes, more, why):
    assert f"{why}: 1" in page("review-rows", sound(student("x", owes, **more)).pk, "no-grade")


def test_an_empty_grade_points_to_a_namesake_on_offer(page):
    version = sound(student("x", ["OLD"]), nome="DISCIPLINA OLD")
    rows = page("review-rows", version.pk, "no-grade")
    assert "On offer under another code: 1" in rows
    assert "Suggested equivalences" in rows


def test_a_discipline_known_only_by_its_code_can_be_added(page, client, submit):
    version = sound(student("x", ["UNKNOWN"]))
    course = models.Course.objects.get().pk
    submit(client, reverse("discipline-add"), code="UNKNOWN", name="Nova", load=2, course=course)
    assert "Not offered this term: 1" in page("review-rows", version.pk, "no-grade")


def test_a_professor_is_busy_for_the_times_at_which_they_can_come(page):
    professors = [professor("busy", "A", disponibilidade=table(0, 1)), professor("free", "B")]
    version = college([discipline("A"), discipline("B")], [], professors, A=MONDAY, B=TUESDAY)
    rows = page("review-rows", version.pk, "busy-professors")
    assert "Docente busy" in rows
    assert "Docente free" not in rows


def test_nearly_full_time_is_busy_however_long_the_week(client):
    version = college([discipline("A", 32, cargaSemHorario=30)], [], A=MONDAY)
    assert counts(client, version)["busy-professors"] == 1


def test_a_sound_timetable_at_its_bound_is_proved_best_with_no_doubt(page):
    words = page("version", sound().pk)
    assert BEST in words
    assert "To look at" not in words


def test_doubts_stand_beside_the_claim_wherever_it_is_made(page, client, workbook):
    version = sound(student("idle", ["OLD"]))
    claim = f"{BEST}: no timetable gives more hours To look at: 1 student with no grade"
    for where in (["home"], ["version", version.pk], ["publish", version.pk], ["version-list"]):
        assert claim in page(*where)
    sheet = workbook(client.get(reverse("excel", args=[version.pk])))["Summary"]
    assert ("To look at:", "1 student with no grade") in [row[:2] for row in sheet.values]


def test_a_timetable_with_an_empty_class_is_not_called_best(page):
    version = mixed()
    assert version.gap == 0
    assert "Not ready to publish To look at: 1 empty class" in page("verdict", version.pk)


def test_a_timetable_with_nobody_hired_is_not_called_best(page):
    term = sound().term
    models.Professor.objects.update(placeholder=True)
    data_changed()
    words = page("verdict", version_of(term, A=MONDAY).pk)
    assert words == "Not ready to publish To look at: 1 class with nobody hired"


def test_a_class_that_has_lost_its_students_seats_breaks_a_rule(page):
    version = sound(capacidade=20)
    models.Offering.objects.update(capacity=8)
    data_changed()
    assert "Disciplina A (ADM 1º A) has more students than seats" in page("version", version.pk)
    assert page("verdict", version.pk) == "Breaks 1 rule"


def test_an_overfull_class_is_not_ready_to_publish(page):
    first = sound(capacidade=8)
    version = version_of(first.term, grades={"ten": ("A",)}, A=MONDAY)
    assert "1 with more students than seats" in page("version", version.pk)
    assert "overfull 8" in page("classes", version.pk)


def full_classes(client, version):
    """As the review counts them, and as the list of classes does."""
    listed = client.get(reverse("classes", args=[version.pk]), {"size": "full"}).context["table"]
    return counts(client, version)["full-classes"], len(listed.data)


@pytest.mark.parametrize(("then", "now", "full"), [(10, 20, 1), (20, 10, 0), (0, 0, 1)])
def test_the_review_and_the_list_of_classes_agree_on_which_are_full(client, then, now, full):
    version = sound(capacidade=then)
    models.Offering.objects.update(capacity=now)
    data_changed()
    assert full_classes(client, version) == (full, full)


def test_a_class_that_is_carried_over_shows_the_seats_that_its_students_were_given(
    client, admin, publish
):
    disciplines = [discipline("A", capacidade=1), discipline("D", curso="DIR")]
    students = [student("one", "A"), student("two", "A")]
    first = college(disciplines, students, A=MONDAY, D=TUESDAY)
    publish(first)
    models.Offering.objects.update(capacity=5)
    data_changed()
    law = {models.Course.objects.get(code="DIR").pk}
    second = publishing.publish(version_of(first.term, A=MONDAY, D=LATER), 0, law, admin)
    assert full_classes(client, second) == (0, 0)


def clashing():
    """Ten students owe two classes that meet at once, so one of those is empty."""
    disciplines = [discipline("A"), discipline("B", period=2)]
    return college(disciplines, [student("ten", "AB", peso=10)], A=MONDAY, B=MONDAY)


def empty_and_ahead(client, version):
    found = counts(client, version)
    return found["empty-classes"], found["ahead"]


def test_the_review_of_a_draft_follows_each_edit(client):
    version = clashing()
    assert empty_and_ahead(client, version) == (1, 0)
    asked = {"action": "move", "uid": version.classes.get(code="B").uid, "first": 0, "target": 2}
    client.post(reverse("edit-grid", args=[version.pk]), asked | {"edition": 0})
    assert empty_and_ahead(client, version) == (0, 10)


def test_the_review_of_a_draft_follows_the_data(page):
    version = sound()
    assert BEST in page("verdict", version.pk)
    models.Contract.objects.update(closed_slots=MONDAY)
    data_changed()
    assert page("verdict", version.pk) == "Breaks 1 rule"


def test_each_version_has_its_own_review(client):
    version = clashing()
    assert empty_and_ahead(client, version) == (1, 0)
    assert empty_and_ahead(client, version_of(version.term, A=MONDAY, B=LATER)) == (0, 10)


def pass_everything():
    models.HistoryEntry.objects.bulk_create(
        models.HistoryEntry(student=one, discipline=owed, outcome="passed")
        for one in models.Student.objects.all()
        for owed in models.Discipline.objects.all()
    )


LATER_EDITS = {
    "a professor leaves": lambda: models.Contract.objects.filter(professor__code="PB").delete(),
    "nobody is hired": lambda: models.Professor.objects.update(placeholder=True),
    "availability": lambda: models.Contract.objects.update(closed_slots=0b11110000, hours=1),
    "seats": lambda: models.Offering.objects.update(capacity=1),
    "a withdrawal": lambda: models.Offering.objects.filter(file_id="B").delete(),
    "students leave": lambda: models.Student.objects.update(status="graduated"),
    "results": pass_everything,
}


@pytest.mark.parametrize("edit", LATER_EDITS)
def test_a_publications_review_does_not_move_with_later_edits(page, publish, edit):
    draft = mixed()
    as_a_draft = page("review", draft.pk).partition("54%")[2]
    published = publish(draft)
    before = page("review", published.pk)
    assert before.partition("54%")[2] == as_a_draft != ""
    LATER_EDITS[edit]()
    data_changed()
    remark = r"That was when it was published\. [^.]+\. "
    after, remarks = re.subn(remark, "", page("review", published.pk))
    assert (after, remarks) == (before, 1)


def test_a_publication_says_beside_its_verdict_what_it_breaks_today(page, publish):
    published = publish(sound())
    models.Contract.objects.update(closed_slots=MONDAY)
    data_changed()
    words = page("verdict", published.pk)
    assert words.startswith(BEST)
    assert words.endswith("data it breaks 1 rule.")


def test_a_publication_keeps_why_a_student_does_not_graduate(page, publish):
    disciplines = [discipline("A", period=8), discipline("B", period=8, turma="B")]
    published = publish(college(disciplines, [student("x", "AB", 8)], A=MONDAY, B=MONDAY))
    pass_everything()
    data_changed()
    assert "Clashes with Disciplina A" in page("review-rows", published.pk, "near-graduates")


def test_a_publication_keeps_its_closed_offerings(page, publish):
    disciplines = [discipline("A"), discipline("X", opcional=True, minimoAlunos=7)]
    published = publish(college(disciplines, [student("x", "A")], A=MONDAY))
    models.Offering.objects.filter(optional=True).delete()
    assert "Open offerings 1 Offerings that stay closed 1" in page("version", published.pk)
    assert "Disciplina X · ADM 1º A needs 7 students" in page("classes", published.pk)


def test_a_copy_of_a_publication_is_reviewed_by_todays_data(page, publish, admin):
    copy = copy_version(publish(mixed()), admin)
    pass_everything()
    data_changed()
    assert "54%" not in page("review", copy.pk)


def test_a_professor_who_leaves_takes_nothing_from_a_review_by_todays_data(page, publish):
    """As that of a draft, or of a publication that was stored with none."""
    draft = mixed()
    published = publish(draft)
    models.Version.objects.update(findings=None)
    models.Grade.objects.update(prospect=None)
    models.Contract.objects.filter(professor__code="PB").delete()
    for version in (draft, published):
        assert "54% of students" in page("version", version.pk)


NAMESAKE = [discipline("A", nome="Custos"), discipline("OLD", nome="Custos", ofertada=False)]
WAITING = [discipline("A", prerequisitos=["OLD"]), discipline("OLD", ofertada=False)]
LOCKED = [discipline("A"), discipline("OLD", turma="B")]


@pytest.mark.parametrize(
    ("disciplines", "record", "cause"),
    [
        (NAMESAKE, student("x", ["OLD"], 2), "On offer under another code"),
        (WAITING, student("x", ["A", "OLD"], 2), "Not offered this term"),
        (LOCKED, student("x", ["A", "OLD"], 2, fixas=["A", "OLD"]), "The locked classes do not"),
    ],
)
def test_a_student_has_the_same_cause_in_every_list(client, page, disciplines, record, cause):
    offered = {one["id"]: MONDAY for one in disciplines if one.get("ofertada", True)}
    version = college(disciplines, [record], **offered)
    for topic in ("no-grade", "short", "students"):
        (row,) = client.get(reverse("review-rows", args=[version.pk, topic])).context["rows"]
        assert row.why.startswith(cause)
    assert cause in page("review", version.pk)
    assert cause in page("review-rows", version.pk, "overdue")


def test_a_timetable_that_breaks_a_rule_is_not_called_best(page):
    version = sound()
    models.Contract.objects.update(closed_slots=MONDAY)
    data_changed()
    assert page("verdict", version.pk) == "Breaks 1 rule"


def test_a_proof_is_not_claimed_for_other_data(page):
    version = sound()
    data_changed()
    assert page("verdict", version.pk) == "Made for data that has since changed"


def test_the_hours_stand_beside_the_published_ones(page, publish):
    disciplines = [discipline("A"), discipline("B", period=2)]
    first = college(disciplines, [student("ten", "AB", 2, peso=10)], A=MONDAY, B=MONDAY)
    publish(first)
    better = version_of(first.term, A=MONDAY, B=TUESDAY)
    assert "+20 h against Version 2 (published, 20 h)" in page("version", better.pk)


def test_a_timetable_imported_before_the_students_is_judged_with_them(page):
    disciplines = [discipline("A"), discipline("B", period=2)]
    by_hand = college(disciplines, [student("ten", "AB", 2, peso=10)], A=MONDAY, B=MONDAY)
    by_hand.grades.all().delete()
    models.Version.objects.update(origin="imported", hours=0, revision="")
    words = page("review", version_of(by_hand.term, A=MONDAY, B=TUESDAY).pk)
    assert "+20 h against Version 1 (made by hand, 20 h with today's students)" in words


def test_those_whose_week_changes_must_approve_again(page, publish):
    disciplines = [discipline("A"), discipline("B", period=2)]
    students = [student("moved", "A"), student("silent", "A"), student("same", "B", 2)]
    first = college(disciplines, students, A=MONDAY, B=TUESDAY)
    publish(first)
    for record in models.Student.objects.exclude(code="silent"):
        first.term.responses.create(student=record, approved=True)
    words = page("publish", version_of(first.term, A=LATER, B=TUESDAY).pk)
    assert "2 students must approve again" in words
    assert "Had approved it: 1" in words


@pytest.mark.parametrize("limit", ["_QUICK_TO_READ", "_QUICK_TO_CHECK"])
def test_a_large_college_gets_its_review_after_the_page(page, client, monkeypatch, limit):
    monkeypatch.setattr(version_review, limit, 0)
    version = mixed()
    first = client.get(reverse("version", args=[version.pk])).text
    assert f'hx-get="{reverse("review", args=[version.pk])}"' in first
    assert "1 student ahead" in page("review", version.pk)
    assert "1 student ahead" in page("version", version.pk)


@pytest.mark.django_db(transaction=True)
def test_the_worker_prepares_the_review_of_a_run(page, client, worker, monkeypatch):
    monkeypatch.setattr(version_review, "_QUICK_TO_READ", 0)
    sound()
    work = worker("solve")
    client.post(reverse("generate"), {"seconds": 1})
    work()
    assert "100% of students" in page("home")


def test_a_coordinator_is_shown_only_their_own_students(cast, draft, login):
    client = login(cast.coordinator)
    stranger = models.Student.objects.filter(course__code="DIR").first()
    draft.grades.filter(student__in=[stranger, cast.student.student]).update(hours=0, classes={})
    assert counts(client, draft)["no-grade"] == 1
    for topic in Topic:
        rows = client.get(reverse("review-rows", args=[draft.pk, topic])).text
        assert stranger.name not in rows


def test_an_erased_student_is_counted_and_not_named(page):
    version = sound(student("erased", ["OLD"]))
    page("version", version.pk)
    erase(models.Student.objects.get(code="erased"))
    rows = page("review-rows", version.pk, "no-grade")
    assert "No longer active in this term: 1" in rows
    assert "erased" not in rows


def test_with_no_students_no_page_speaks_of_hours_or_of_the_best(page, client, workbook):
    first = college([discipline("A")], [], A=MONDAY)
    version = version_of(first.term, A=TUESDAY)
    pages = [page(route, version.pk) for route in ("version", "publish", "grid", "lost-hours")]
    pages += [page("home"), page("version-list"), page("compare", version.pk, **{"with": first.pk})]
    pages.append(
        str(list(workbook(client.get(reverse("excel", args=[version.pk])))["Summary"].values))
    )
    for words in pages:
        assert not re.search(
            "student-hours|proved|the best possible|empty class|lose", words, re.IGNORECASE
        )
    assert "1 class in the timetable Every class is placed, with no clash" in pages[0]


def test_with_no_students_a_run_shows_no_hours(page, admin):
    run = college([discipline("A")], [], A=MONDAY).term.runs.create(settings={"seconds": 9})
    run.attempts.create(seed=0, state="running", stage="hours", hours=0, bound=0)
    words = page("home")
    assert "Arranging the week" in words
    assert "hours" not in words.partition("Generating")[2]


def test_bars_set_the_empty_and_the_tiny_apart_and_lose_nobody():
    found = bars([(0, 2), (1, 1), (5, 1), (6, 1), (41, 3)], doubtful=(0, 5))
    assert [(bar.label, bar.amount) for bar in found if bar.amount] == [
        ("0", 2),
        ("1–5", 2),
        ("6–10", 1),
        ("41–50", 3),
    ]


def test_a_bar_leads_to_its_rows(page):
    rows = page("review-rows", mixed().pk, "classes", least=6, most=6)
    assert re.findall(r"Disciplina (\w+)", rows) == ["C"]


@pytest.mark.parametrize(
    ("situation", "codes"),
    [("has-overdue", ["idle", "light"]), ("no-grade", ["idle"]), ("graduating", ["senior"])],
)
def test_students_and_grades_are_filtered_by_situation(client, situation, codes):
    disciplines = [discipline("A", period=8), discipline("OLD", ofertada=False)]
    disciplines += [discipline("NEXT", period=8, prerequisitos=["OLD"], ofertada=False)]
    students = [
        student("senior", "A", 8),
        student("light", ["A", "OLD", "NEXT"], 8),
        student("idle", ["OLD", "NEXT"], 2),
    ]
    version = college(disciplines, students, A=MONDAY)
    for url in (reverse("student-list"), reverse("grades", args=[version.pk])):
        rows = client.get(url, {"situation": situation}).context["table"].data
        assert sorted(row.code for row in rows) == codes


def test_the_old_address_of_the_empty_grades_still_lists_them(client):
    rows = client.get(reverse("grades", args=[mixed().pk]), {"hours": 0}).context["table"].data
    assert [row.code for row in rows] == ["idle"]

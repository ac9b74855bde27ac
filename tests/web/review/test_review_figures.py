"""The figures of a review and their order, against colleges that are counted by hand."""

import pytest
from django.utils import translation

from courses import models
from courses.db.revisions_and_locks import data_changed
from courses.display.full_tiny_empty import is_tiny
from courses.enrolment.amending_a_published_grade import Amendment
from courses.enrolment.changing_a_grade import Step
from courses.importing.problem_file import import_problem
from courses.review.class_and_professor_flags import ProfessorFacts
from courses.review.counted_items import class_items, student_items
from courses.review.histograms import bars, histograms
from courses.review.item_names import Topic
from courses.review.item_rows import discipline_rows, student_rows
from courses.review.reference_versions import earlier_term, references_for
from courses.review.student_filters import enrolments_in_situation, grades_in_situation
from courses.review.verdict import verdict
from courses.review.version_review import Review, Share
from tests.support.problems import discipline, problem, professor, student
from tests.support.reviewing import college, version_of

MONDAY, LATER, TUESDAY = 0b11, 0b1100, 0b11 << 4


@pytest.fixture(autouse=True)
def _english(_default_language):
    with translation.override("en"):
        yield


def review_of(version):
    version = models.Version.objects.get(pk=version.pk)
    return Review(version, version.grades.all())


@pytest.fixture
def review():
    """A has a seat too few, B is just full, C has one student, and nobody needs E. The disciplines
    O1 to O4 are not offered. B clashes with A, and P teaches for all the time that they have."""
    disciplines = [
        discipline("B", period=2, capacidade=6),
        discipline("A", capacidade=7),
        discipline("C", period=3),
        discipline("E", 4, period=4),
        *(discipline(f"O{n}", ofertada=False) for n in range(1, 5)),
    ]
    students = [
        student("served", "B", 2, peso=6),
        student("clash", "AB", 2, peso=8),
        student("ahead", ["C", "O2"], 2),
        student("idle", ["O2"], 2, peso=3),
        student("many", ["O1", "O2", "O3", "O4"], 2, peso=2),
        student("nothing", "", 2),
    ]
    staff = [professor("Q", "B"), professor("R", "ACE", creditoMaximo=9)]
    grades = dict.fromkeys(["idle", "many", "nothing"], ())
    grades |= {"served": ("B",), "clash": ("A",), "ahead": ("C",)}
    slots = {"A": MONDAY, "B": MONDAY, "C": LATER, "E": 0b1111 << 4}
    return review_of(college(disciplines, students, staff, grades, **slots))


def test_each_item_has_its_count_its_note_and_its_gravity(review):
    items = class_items(review) + student_items(review)
    assert {one.topic.value: one[1:] for one in items} == {
        "empty-classes": (1, "1 in cohorts that have no student", True),
        "tiny-classes": (1, "1 class of one student", False),
        "full-classes": (2, "1 with more students than seats", True),
        "nobody-hired": (0, "", True),
        "busy-professors": (1, "Docente R: 8 h, with 8 slots available", False),
        "near-graduates": (0, "", True),
        "no-grade": (6, "Not offered this term: 5 · Owes nothing: 1", False),
        "light-grades": (0, "", False),
        "overdue": (4, "Owed by 6 students", False),
        "ahead": (1, "", False),
    }
    assert [one.words for one in items[1:3]] == [
        "class of up to 5 students",
        "full or overfull classes",
    ]


def test_the_shares_and_the_mean_are_of_students_and_not_of_records(review):
    assert (review.get_all_due, review.get_all_due.rest) == (Share(6, 20), 14)
    assert review.get_all_on_offer == Share(12, 20)
    assert review.hours_each == 30 / 21
    assert [Share(199, 200).percent, Share(0, 0).percent] == [99, 0]


def test_the_worst_class_and_the_busiest_professor_come_first(review):
    assert [(one.students, one.seats) for one in review.classes(Topic.FULL_CLASSES)] == [
        (8, 7),
        (6, 6),
    ]
    assert [one.students for one in review.classes(Topic.CLASSES)] == [0, 1, 6, 8]
    professors = review.professors(Topic.PROFESSORS)
    assert [(one.code, one.hours, one.contract) for one in professors] == [
        ("R", 8, 9),
        ("Q", 2, None),
    ]
    empty = models.Offering.objects.get(file_id="E")
    assert review.classes(Topic.EMPTY_CLASSES)[0][-3:] == (
        empty.pk,
        empty.discipline_id,
        empty.cohort.course_id,
    )


def test_a_row_names_the_disciplines_and_the_causes_that_its_item_is_about(review):
    def rows(topic):
        found = student_rows(review, topic, review.students(topic))
        return {one.grade.code: (one.disciplines, one.more_disciplines, one.why) for one in found}

    unoffered = "Not offered this term"
    assert rows(Topic.AHEAD) == {"ahead": (["Disciplina C"], 0, "")}
    assert rows(Topic.SHORT)["clash"] == (["Disciplina B"], 0, "Clashes with another class")
    assert rows(Topic.OVERDUE) == {
        "ahead": (["Disciplina O2"], 0, unoffered),
        "idle": (["Disciplina O2"], 0, unoffered),
        "many": (["Disciplina O1", "Disciplina O2", "Disciplina O3"], 1, unoffered),
    }
    everyone = rows(Topic.STUDENTS)
    assert (everyone["served"], everyone["nothing"]) == (([], 0, ""), ([], 0, "Owes nothing"))
    overdue = discipline_rows(review.overdue_disciplines)
    assert [(one.discipline.code, one.students, one.is_offered) for one in overdue] == [
        ("O2", 6, False),
        ("O1", 2, False),
        ("O3", 2, False),
        ("O4", 2, False),
    ]


def test_the_grades_are_narrowed_to_those_of_an_item(review):
    assert [one.code for one in grades_in_situation("ahead", review.version, review.grades)] == [
        "ahead"
    ]


def test_the_verdict_lists_the_serious_doubts_and_then_the_slight(review):
    assert review.verdict.doubts == [
        (Topic.EMPTY_CLASSES, 1),
        (Topic.FULL_CLASSES, 2),
        (Topic.NO_GRADE, 6),
        (Topic.TINY_CLASSES, 1),
    ]


def test_one_clash_keeps_a_student_from_all_on_offer_whatever_else_they_lack():
    disciplines = [discipline("A"), discipline("B", turma="B"), discipline("O", ofertada=False)]
    version = college(disciplines, [student("S", "ABO"), student("T", "AO")], A=MONDAY, B=MONDAY)
    assert review_of(version).get_all_on_offer == Share(1, 2)
    assert class_items(review_of(version))[2].note == "Students in the largest class: 2"


def test_only_a_standing_approval_counts_and_expected_entrants_approve_nothing(publish):
    students = [student(code, "A") for code in ("yes", "outdated", "withdrawn", "expected")]
    first = college([discipline("A")], students, A=MONDAY)
    published, rows = publish(first), models.Student.objects.in_bulk(field_name="code")
    for code in ("yes", "outdated", "withdrawn"):
        first.term.responses.create(student=rows[code], approved=True, outdated=code == "outdated")
    first.term.responses.create(student=rows["withdrawn"], approved=False)
    models.Student.objects.filter(code="expected").update(placeholder=True)
    again = student_items(review_of(version_of(first.term, A=LATER)))[-1]
    assert (again.topic, again.amount, again.note[-3:]) == (Topic.APPROVE_AGAIN, 3, ": 1")
    assert Topic.APPROVE_AGAIN not in [one.topic for one in student_items(review_of(published))]


def test_only_a_grade_that_lacks_its_locked_class_breaks_a_lock():
    students = [student(code, "AB", fixas=["A"]) for code in ("kept", "lost")]
    grades = {"kept": ("A",), "lost": ("B",)}
    disciplines = [discipline("A"), discipline("B", turma="B")]
    version = college(disciplines, students, grades=grades, A=MONDAY, B=MONDAY)
    (row,) = review_of(version).students(Topic.BROKEN_LOCKS)
    assert version.grades.get(pk=row.grade).code == "lost"


def test_a_student_who_has_left_a_draft_is_in_no_list_of_debts(review):
    models.Student.objects.filter(code="idle").update(status="left")
    data_changed()
    review = review_of(review.version)
    assert review.get_all_due == Share(6, 17)
    assert review.get_all_on_offer == Share(9, 17)
    assert sum(row.has_overdue("O2") for row in review.students(Topic.STUDENTS)) == 2


def test_the_histograms_count_classes_students_and_professors(review):
    assert [
        (one.topic, [(bar.label, bar.amount, bar.is_doubtful) for bar in one.bars if bar.amount])
        for one in histograms(review)
    ] == [
        (Topic.CLASSES, [("0", 1, True), ("1–5", 1, True), ("6", 1, False), ("7–8", 1, False)]),
        (Topic.STUDENTS, [("0", 6, True), ("1–2", 15, False)]),
        (Topic.PROFESSORS, [("1–2", 1, False), ("7–8", 1, False)]),
    ]


def test_a_bars_length_is_its_share_of_the_longest_and_can_always_be_seen():
    found = bars([(1, 300), (2, 100), (3, 1), (8, 200)])
    assert [bar.length for bar in found] == [100, 2, 0, 50]
    assert [bar.most for bar in bars([(8_001, 1)])] == list(range(1_001, 8_009, 1_001))


@pytest.mark.parametrize(
    ("hours", "scheduled", "available", "is_busy"),
    [(8, 8, 10, True), (8, 7, 10, False), (2, 0, 0, False), (32, 2, 60, True), (31, 31, 60, False)],
)
def test_a_professor_is_busy_from_four_fifths_of_their_time(hours, scheduled, available, is_busy):
    assert ProfessorFacts(1, "P", "P", hours, scheduled, available, None).is_nearly_full == is_busy


def test_a_class_is_tiny_with_one_to_five_students():
    assert [is_tiny(size) for size in (0, 1, 5, 6)] == [False, True, True, False]


def ten_students(**more):
    disciplines = [discipline("A", **more), discipline("B", period=2)]
    return college(disciplines, [student("ten", "AB", 2, peso=10)], A=MONDAY, B=TUESDAY)


@pytest.mark.parametrize(
    ("bound", "claim", "tone"),
    [
        (40, "Proved best: no timetable gives more hours", "good"),
        (41, "At most 1 hour from the best", "plain"),
        (None, "Not compared with the best possible", "plain"),
    ],
)
def test_only_a_timetable_at_its_bound_is_called_best(bound, claim, tone):
    version = ten_students(capacidade=10)
    version.bound = bound
    assert verdict(version) == (claim, tone, [], "")
    assert class_items(review_of(version))[2][1:] == (1, "", False)  # full, and no more


def test_a_version_is_set_beside_what_it_repairs_and_what_was_published_before_it(publish):
    def others(version):
        return [one.other for one in references_for(version)]

    first = ten_students()
    by_hand = version_of(first.term, origin="imported", A=MONDAY, B=MONDAY)
    earlier = publish(first)
    later = publish(version_of(first.term, A=LATER, B=TUESDAY))
    repair = version_of(first.term, origin="repaired", A=MONDAY, B=LATER)
    repair.parent = first
    assert others(repair) == [first, later, by_hand]
    assert [one.gain for one in references_for(repair)] == [0, 0, 20]
    assert (others(later), others(earlier), others(by_hand)) == (
        [earlier, by_hand],
        [by_hand],
        [later],
    )
    next_term = import_problem(problem([discipline("A")], students=[student("ten", "A")]), "U")
    assert earlier_term(version_of(next_term, A=MONDAY)) == (later, 4.0)


def test_to_have_no_grade_is_to_have_none_in_the_newest_version():
    first = ten_students()
    assert not enrolments_in_situation("no-grade", first.term).exists()
    version_of(first.term, grades={"ten": ()}, A=MONDAY, B=TUESDAY)
    assert enrolments_in_situation("no-grade", first.term).count() == 1
    models.Student.objects.update(status="left")
    assert not enrolments_in_situation("no-grade", first.term).exists()


def test_an_amendment_renews_the_review_of_that_student_alone(publish, admin):
    students = [student("S", "A"), student("T", "A")]
    published = publish(college([discipline("A")], students, A=MONDAY))
    step = Step("remove", published.classes.get().uid)
    amended = review_of(Amendment(published.grades.get(code="S"), [step], admin).publish())
    assert (amended.get_all_due, amended.why_empty) == (Share(1, 1), [("removed", 1)])
    assert review_of(published).get_all_due == Share(2, 2)


def test_the_class_that_lacks_most_seats_comes_before_a_larger_one():
    disciplines = [discipline("A", capacidade=8), discipline("B", capacidade=1)]
    students = [student("nine", "A", peso=9), student("three", "B", peso=3)]
    grades = {"nine": ("A",), "three": ("B",)}
    review = review_of(college(disciplines, students, grades=grades, A=MONDAY, B=TUESDAY))
    assert [one.students for one in review.classes(Topic.FULL_CLASSES)] == [3, 9]


def test_of_older_versions_only_one_made_by_hand_is_given_todays_students(publish):
    first = ten_students()
    publish(first)
    version_of(first.term, origin="imported", A=MONDAY, B=MONDAY)
    models.Student.objects.update(weight=15)
    data_changed()
    latest = version_of(first.term, A=MONDAY, B=TUESDAY)
    assert [one.hours for one in references_for(review_of(latest).version)] == [40, 30]

"""Entering a term's results by class, or importing them."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from courses import models
from courses.enrolment.amending_a_published_grade import Amendment
from courses.enrolment.changing_a_grade import Step
from courses.enrolment.term_results import Results
from courses.errors import RefusedError
from courses.importing.problem_file import import_problem
from courses.importing.undoing.last_import import undo
from courses.problem.term_data import term_data
from courses.rollover.next_term import Answers, roll_over
from tests.support.forms import open_form
from tests.support.problems import discipline, problem, professor, student
from tests.support.spreadsheets import saved


@pytest.fixture
def version(generate, publish):
    """ANA has a practice. S1 and S2 take it for the first time, and S3 again. L is of Law."""
    college = problem(
        [
            discipline("ANA", curso="ENF"),
            discipline("LAB", curso="ENF", parteDe="ANA"),
            discipline("BIO", curso="ENF"),
            discipline("CIV", curso="DIR", turma="B"),
        ],
        [professor("P", ["ANA", "LAB", "BIO", "CIV"])],
        [
            student("S1", ["ANA", "BIO"]),
            student("S2", ["ANA", "BIO"]),
            student("S3", ["ANA"], cursadas=["ANA"]),
            student("L", ["CIV", "BIO"], turma="B"),
        ],
        days=2,
    )
    return publish(generate(import_problem(college, "2027-1"), steps=500))


@pytest.fixture
def client(version, admin, login):
    return login(admin)


def page_of(version, code):
    return reverse("class-results", args=[version.pk, version.classes.get(code=code).uid])


def answers(**outcomes):
    pks = dict(models.Student.objects.values_list("code", "pk"))
    return {f"{pks[code]}-outcome": outcome for code, outcome in outcomes.items()}


def history(code):
    entries = models.HistoryEntry.objects.filter(discipline__code=code)
    return dict(entries.values_list("student__code", "outcome"))


def lacking(client):
    rows = client.get(reverse("results")).context["page"]
    return {item.code: progress.missing for item, progress in rows if progress.missing}


def coordinator_of(code):
    user = models.User.objects.create_user("coordinator", role="coordinator")
    user.courses.set(models.Course.objects.filter(code=code))
    return user


def test_every_class_but_a_part_lacks_results_and_an_earlier_failure_is_none(client):
    assert lacking(client) == {"ANA": 3, "BIO": 3, "CIV": 1}


def test_a_class_is_entered_from_its_roster_and_the_next_one_opens(version, client):
    given = answers(S1="passed", S2="exempted", S3="failed")
    response = client.post(page_of(version, "ANA"), given | {"onwards": ""})
    assert history("ANA") == {"S1": "passed", "S2": "exempted", "S3": "failed"}
    assert "ANA" not in lacking(client)
    assert response.url == page_of(version, "BIO")


def test_passing_the_rest_keeps_the_failures_that_were_entered(version, client):
    client.post(page_of(version, "ANA"), answers(S1="failed"))
    client.post(reverse("pass-the-rest", args=[version.pk]))
    assert history("ANA") == {"S1": "failed", "S2": "passed", "S3": "passed"}
    assert lacking(client) == {}


def test_saving_leaves_alone_what_a_colleague_changed_meanwhile(version, client):
    client.post(page_of(version, "BIO"), answers(S1="failed"))
    shown = {f"{models.Student.objects.get(code='S1').pk}-shown": "passed"}
    client.post(page_of(version, "BIO"), answers(S1="passed", S2="passed", L="nonsense") | shown)
    assert history("BIO") == {"S1": "failed", "S2": "passed"}


def test_a_coordinator_sees_and_enters_only_their_own_students(version, login):
    client = login(coordinator_of("DIR"))
    assert lacking(client) == {"BIO": 1, "CIV": 1}
    client.post(page_of(version, "BIO"), answers(S1="failed"))
    client.post(reverse("pass-the-rest", args=[version.pk]))
    assert history("BIO") == {"L": "passed"}


def test_the_sheet_of_missing_results_imports_even_a_second_failure(
    version, client, workbook, upload
):
    book = workbook(client.get(reverse("results-sheet", args=[version.pk])))
    for row in book.active.iter_rows(min_row=2):
        if row[2].value == "ANA":
            row[5].value = "Reprovado" if row[0].value == "S3" else "Aprovado"
    assert upload(version.term, saved(book), "results.xlsx")["faults"] == []
    assert history("ANA") == {"S1": "passed", "S2": "passed", "S3": "failed"}
    assert lacking(client) == {"BIO": 3, "CIV": 1}


def test_an_old_failure_that_an_import_repeats_is_no_result(version, client, tables):
    tables(version.term, history="Matrícula;Disciplina;Resultado|S3;ANA;Reprovado|S1;BIO;Aprovado")
    assert lacking(client) == {"ANA": 3, "BIO": 2, "CIV": 1}


def test_a_student_who_left_needs_no_result(version):
    models.Student.objects.exclude(code="L").update(status="left")
    assert len(Results(version, version.grades.all()).missing()) == 2


def test_the_rollover_warns_until_the_results_are_in(version, client):
    assert "Results are missing: 7 of 7, in 3 classes" in client.get(reverse("next-term")).text
    client.post(reverse("pass-the-rest", args=[version.pk]))
    assert "missing-results" not in client.get(reverse("next-term")).text


def amend(version, admin, code, dropped):
    """Publish the student's grade without one of its classes."""
    step = Step("remove", version.classes.get(code=dropped).uid)
    return Amendment(version.grades.get(code=code), [step], admin).publish()


def test_passing_the_rest_from_before_an_amendment_passes_nobody(version, client, admin):
    form = open_form(client, reverse("results"), reverse("pass-the-rest", args=[version.pk]))
    latest = amend(version, admin, "S1", dropped="BIO")
    assert "nothing was recorded" in form.send(client).text
    assert history("BIO") == {}
    client.post(reverse("pass-the-rest", args=[latest.pk]))
    assert history("BIO") == {"S2": "passed", "L": "passed"}


def test_a_roster_from_before_an_amendment_gives_no_result_to_who_left(version, client, admin):
    form = open_form(client, page_of(version, "BIO"))
    amend(version, admin, "S1", dropped="BIO")
    page = form.send(client, **answers(S1="passed", S2="failed"))
    assert history("BIO") == {"S2": "failed"}
    assert "no longer in this class: 1" in page.text


def test_a_failure_replaces_a_pass_under_the_code_that_was_owed(generate, publish, admin):
    disciplines = [discipline("NEW", equivalentes=["OLD"]), discipline("OLD", ofertada=False)]
    college = problem(disciplines, students=[student("S", ["OLD"]), student("T", ["OLD"])])
    version = publish(generate(import_problem(college, "2027-1"), steps=100))
    owed, pks = models.Discipline.objects.get(code="OLD"), {}
    for one in models.Student.objects.all():
        one.history.create(discipline=owed, outcome="passed")
        pks[one.code] = one.pk
    outcomes = {pks["S"]: "failed", pks["T"]: "exempted"}
    Results(version, version.grades.all()).record(version.classes.get().uid, outcomes, admin)
    assert history("OLD") == {"S": "failed", "T": "passed"}


def test_a_stale_roster_does_not_turn_a_failure_into_a_pass(version, client):
    form = open_form(client, page_of(version, "BIO"))
    client.post(page_of(version, "BIO"), answers(S1="failed"))
    page = form.send(client, **answers(S1="passed", S2="passed"))
    assert history("BIO") == {"S1": "failed", "S2": "passed"}
    assert "for these students, and stays: S1." in page.text


def test_a_terms_own_results_change_nobodys_grade_in_it(version, client, generate):
    before = term_data(version.term).problem
    client.post(page_of(version, "ANA"), answers(S1="failed"))
    client.post(reverse("pass-the-rest", args=[version.pk]))
    client.post(page_of(version, "ANA"), answers(S1="passed", S3="failed"))
    assert term_data(version.term).problem == before
    assert generate(version.term, steps=500).hours == version.hours


def test_imported_results_change_no_grade_either_and_can_be_undone(version, tables, admin):
    before = term_data(version.term).problem
    tables(version.term, history="Matrícula;Disciplina;Resultado|S3;ANA;Aprovado|S1;BIO;Reprovado")
    assert term_data(version.term).problem == before
    undo(admin, models.LastImport.objects.get().pk)
    assert not models.EarlierOutcome.objects.exists()


@pytest.mark.parametrize(("outcome", "days_to_go"), [("Dispensado", 0), ("Aprovado", 1)])
def test_an_exemption_or_a_pass_before_classes_begin_frees_the_student(
    outcome, days_to_go, version, tables
):
    models.Term.objects.update(starts=timezone.localdate() + timedelta(days=days_to_go))
    tables(version.term, history=f"Matrícula;Disciplina;Resultado|S1;BIO;{outcome}")
    assert term_data(version.term).problem.students["S1"].owed == {"ANA"}


@pytest.fixture
def second_attempt(version, client, generate, publish):
    """S1 has failed BIO, and everyone has passed all else. The next term offers it again."""
    client.post(page_of(version, "BIO"), answers(S1="failed"))
    client.post(reverse("pass-the-rest", args=[version.pk]))
    roll_over(version.term, term := models.Term(name="2027-2"), Answers(), preview=False)
    return publish(generate(term, steps=500))


def result_of(version, code):
    lines = Results(version, version.grades.filter(code=code))
    return lines.roster(version.classes.get(code="BIO").uid)[0].outcome


def test_each_term_keeps_its_own_result_of_a_discipline_taken_twice(version, second_attempt, admin):
    student = models.Student.objects.get(code="S1")
    Results(second_attempt, second_attempt.grades.all()).pass_the_rest(admin)
    assert [result_of(one, "S1") for one in (version, second_attempt)] == ["failed", "passed"]
    uid = version.classes.get(code="BIO").uid
    Results(version, version.grades.all()).record(uid, {student.pk: "failed"}, admin)
    assert history("BIO")["S1"] == result_of(second_attempt, "S1") == "passed"
    owed = [term_data(one.term).problem.students["S1"].owed for one in (version, second_attempt)]
    assert owed == [{"ANA", "BIO"}, {"BIO"}]


def test_a_failure_entered_after_the_next_term_was_made_names_who_is_left_behind(
    version, second_attempt, client
):
    client.post(reverse("switch-term"), {"term": version.term_id})
    assert "left-behind" not in client.get(reverse("results")).text
    page = client.post(page_of(version, "BIO"), answers(S2="failed"), follow=True)
    assert [one.code for one in page.context["left_behind"].students] == ["S2"]
    assert "are not enrolled in 2027-2" in page.text


def results_of(version):
    return Results(version, version.grades.all())


def roster(version, code):
    lines = results_of(version).roster(version.classes.get(code=code).uid)
    return {line.grade.code: (line.outcome, line.failed_before) for line in lines}


def record(version, code, author, **outcomes):
    pks = dict(models.Student.objects.values_list("code", "pk"))
    by_pk = {pks[student]: outcome for student, outcome in outcomes.items()}
    results_of(version).record(version.classes.get(code=code).uid, by_pk, author)


def test_a_roster_shows_each_result_and_who_failed_before(version, admin):
    record(version, "BIO", admin, S2="passed")
    assert roster(version, "ANA") == {"S1": ("", False), "S2": ("", False), "S3": ("", True)}
    record(version, "ANA", admin, S1="exempted", S3="failed")
    assert roster(version, "ANA") == {
        "S1": ("exempted", False),
        "S2": ("", False),
        "S3": ("failed", False),
    }
    progress = results_of(version).progress()[version.classes.get(code="ANA").uid]
    assert (progress.total, progress.entered, progress.missing) == (3, 2, 1)


def test_a_result_under_the_code_that_was_owed_is_the_classs_result(generate, publish, admin):
    disciplines = [discipline("NEW", equivalentes=["OLD"]), discipline("OLD", ofertada=False)]
    college = problem(disciplines, students=[student("S", ["OLD"]), student("T", ["OLD"])])
    version = publish(generate(import_problem(college, "2027-1"), steps=100))
    owed = models.Discipline.objects.get(code="OLD")
    models.Student.objects.get(code="S").history.create(discipline=owed, outcome="passed")
    assert roster(version, "NEW") == {"S": ("passed", False), "T": ("", False)}
    assert len(results_of(version).missing()) == 1
    record(version, "NEW", admin, T="failed")
    assert roster(version, "NEW") == {"S": ("passed", False), "T": ("failed", False)}
    assert results_of(version).missing() == []


def test_results_are_logged_in_each_students_record_under_their_author(version, admin):
    record(version, "ANA", admin, S1="failed")
    assert results_of(version).pass_the_rest(admin) == 6
    changes = models.Change.objects.filter(model="student", author=str(admin)).order_by("pk")
    logged = changes.filter(record=models.Student.objects.get(code="S1").pk)
    assert [change.fields[0][2] for change in logged] == [
        "Reprovado: Disciplina ANA (ANA)",
        "Aprovado: Disciplina BIO (BIO)",
    ]


def test_no_result_is_recorded_in_a_publication_that_was_replaced(version, admin):
    amend(version, admin, "S1", dropped="BIO")
    with pytest.raises(RefusedError):
        record(version, "BIO", admin, S1="passed")
    assert history("BIO") == {}


def test_a_class_that_was_withdrawn_since_still_takes_results(version, admin):
    version.term.offerings.filter(discipline__code="CIV").delete()
    record(version, "CIV", admin, L="passed")
    assert history("CIV") == {"L": "passed"}

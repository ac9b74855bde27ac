"""Entering a term's results by class, or importing them."""

import pytest
from django.urls import reverse

from courses import models
from courses.cycle.results import Results
from courses.errors import RefusedError
from courses.importing.problem_file import import_problem
from courses.scheduling.amendments import Amendment
from courses.scheduling.choices import Step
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

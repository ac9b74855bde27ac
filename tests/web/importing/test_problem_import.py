import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from courses import models
from courses.exporting.problem_file import problem_file as exported
from courses.importing import problem_file
from courses.importing.problem_file import import_problem
from courses.importing.week_values import check_times
from courses.problem.term_data import term_data
from solver.files import problem_document
from solver.synthetic import generate_college
from tests.support.problems import (
    discipline,
    document,
    parsed,
    professor,
    random_document,
    student,
    table,
)


@pytest.mark.parametrize("seed", range(8))
def test_the_database_gives_back_the_files_problem(seed, admin, login):
    data = random_document(seed, seats=True)
    data["alunoperfis"][0] |= {
        "restantes": ["ghost", "D1"],
        "cursadas": ["ghost", "gone"],
        "fixas": ["D1"],
        "removidas": ["D2"],
    }
    data["disciplinas"][0] |= {"horariosFixos": [[0, 0]], "professorFixo": "P0"}
    data["disciplinas"].append(discipline("again", period=7, disciplina="D1"))
    problem = parsed(data)
    assert term_data(import_problem(problem, "2027-1")).problem == problem
    assert parsed(login(admin).get(reverse("export-problem")).json()) == problem


def test_the_largest_week_survives():
    teacher = professor("P", "A", disponibilidade=table(0, 127, days=4, slots=32))
    problem = parsed(document([discipline("A")], [teacher], days=4, slots=32, breaks=[4, 9]))
    term = import_problem(problem, "2027-1")
    assert json.loads(exported(term)) == problem_document(problem)
    check_times(term.clock.times, 4)


def test_what_the_demo_students_owe_follows_from_curriculum_and_history(term):
    assert not models.Student.also_owed.through.objects.exists()
    assert term_data(term).problem.students == generate_college(2, cohort_size=6).students


def test_an_import_that_fails_at_the_end_leaves_nothing(monkeypatch):
    monkeypatch.setattr(problem_file, "data_changed", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        import_problem(generate_college(1), "2027-1")
    kinds = models.Term, models.Discipline, models.Student
    assert [kind.objects.count() for kind in kinds] == [0, 0, 0]


def test_a_bad_file_is_explained_on_the_page(admin, login):
    content = json.dumps(document([discipline("A", "<b>")])).encode()
    page = login(admin).post(
        reverse("import-problem"), {"name": "x", "file": SimpleUploadedFile("a.json", content)}
    )
    assert "disciplinas[0](id=A).carga: A whole number" in page.text
    assert "&lt;b&gt;" in page.text


def test_names_and_codes_come_out_of_excel_as_they_went_in(admin, login, generate, workbook):
    names = ["=SUM(A1)", "Ana/Bia: [x]", "N" * 31 + " um", "N" * 31 + " dois"]
    teachers = [professor(n, [f"0012{n}"], nome=name) for n, name in enumerate(names)]
    disciplines = [discipline(f"0012{n}", nome="#N/A") for n in range(4)]
    version = generate(
        import_problem(
            parsed(document(disciplines, teachers, [student("00007", ["00123"])])), "2027/1"
        )
    )
    response = login(admin).get(reverse("excel", args=[version.pk]))
    book = workbook(response)
    assert "2027-1" in response["Content-Disposition"]
    assert book.sheetnames[:4] == ["Summary", "Classes", "Grades", "ADM 1º A"]
    assert sorted(sheet["A1"].value for sheet in book.worksheets[4:]) == sorted(names)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type in "fe"]
    assert [cell.value for cell in book["Grades"][2]][:6] == [
        "00007",
        None,
        "ADM 1º A",
        "00123",
        "00123",
        "#N/A",
    ]
    assert (book["Summary"]["B3"].value, book["Classes"].auto_filter.ref) == (2, "A1:L5")
    grid = book["ADM 1º A"]
    assert (
        len(grid.merged_cells.ranges),
        grid.page_setup.orientation,
        grid.sheet_properties.pageSetUpPr.fitToPage,
    ) == (4, "landscape", True)


def college(course, teacher="Ana"):
    """Its one professor has the same code in every college."""
    teachers = [professor("1", [course], nome=teacher)]
    return document([discipline(course)], teachers)


def qualified(term):
    return term_data(term).problem.professors["1"].qualified


def test_a_file_leaves_the_qualifications_for_disciplines_that_it_does_not_have():
    first = import_problem(parsed(college("A")), "first")
    import_problem(parsed(college("B")), "second")
    assert "A" in qualified(first)


def test_a_file_withdraws_a_qualification_for_a_discipline_that_it_has():
    import_problem(parsed(college("A")), "first")
    later = document([discipline("A"), discipline("B")], [professor("1", "B"), professor("2", "A")])
    assert qualified(import_problem(parsed(later), "second")) == {"B"}


@pytest.mark.parametrize(("teacher", "warned"), [("Bia", True), ("ANA", False)])
def test_the_page_warns_of_a_code_that_was_someone_elses(teacher, warned, admin, login):
    import_problem(parsed(college("A")), "first")
    file = SimpleUploadedFile("b.json", json.dumps(college("B", teacher)).encode())
    page = login(admin).post(reverse("import-problem"), {"name": "x", "file": file}, follow=True)
    assert (f"1 (Ana → {teacher})" in page.text) == warned


def test_the_command_warns_of_a_code_that_was_someone_elses(tmp_path, capsys):
    import_problem(parsed(college("A")), "first")
    (path := tmp_path / "second.json").write_text(json.dumps(college("B", "Bia")))
    call_command("import_problem", path)
    assert "1 (Ana → Bia)" in capsys.readouterr().err

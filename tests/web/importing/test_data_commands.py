"""`import_spreadsheet` and `export_solution`."""

import json

import pytest
from django.core.management import CommandError, call_command

from courses import models
from solver import read_problem
from solver.model import mask_of
from solver.rules import total_hours
from solver.rules.checking import check
from tests.support.problems import placed


@pytest.fixture
def files(tmp_path):
    contents = {
        "cursos.csv": "Código;Nome\nMED;Medicina",
        "disciplinas.csv": "Código;Nome;Curso;Período;Carga;Ementa\nM1;Anatomia;MED;1;4;Ossos",
        "turmas.csv": "Curso;Período;Turma\nMED;anual;A",
        "horas.csv": "Código;Nome;Curso;Período;Carga\nM1;Anatomia;MED;1;73",
    }
    for name, content in contents.items():
        (tmp_path / name).write_text(content)
    return lambda *names: [str(tmp_path / f"{name}.csv") for name in names]


def test_files_are_imported_in_order_into_a_new_term(files, capsys):
    call_command("import_spreadsheet", *files("cursos", "disciplinas"), term="2027-1")
    assert models.Discipline.objects.get().course.name == "Medicina"
    assert models.Term.objects.get(name="2027-1").clock.week.size == 24
    printed = capsys.readouterr().out
    assert "+ M1 · Anatomia · MED · 1 · 4" in printed
    assert "Colunas ignoradas: Ementa" in printed


def test_a_dry_run_prints_every_files_preview_and_writes_nothing(files, capsys):
    call_command("import_spreadsheet", *files("cursos", "disciplinas"), term="x", dry_run=True)
    assert "Anatomia" in capsys.readouterr().out
    assert not models.Course.objects.exists()
    assert not models.Term.objects.exists()


@pytest.mark.parametrize(
    ("second", "cause"),
    [("turmas", r"Linha 2, B \(Período\)"), ("horas", "página Planilhas"), ("absent", "absent")],
    ids=["a fault", "a question", "no file"],
)
def test_what_is_left_open_in_one_file_undoes_all(second, cause, files):
    with pytest.raises(CommandError, match=cause) as refusal:
        call_command("import_spreadsheet", *files("cursos", second), term="2027-1")
    assert refusal.value.returncode == 2
    assert not models.Course.objects.exists()
    assert not models.Term.objects.exists()


def test_the_exported_solution_solves_the_exported_problem(term, cast, generate, tmp_path):
    second_section = term.offerings.get(discipline__code="ADM-101")
    term.offerings.create(
        discipline=second_section.discipline, cohort=term.cohorts.get(course__code="ADM", period=8)
    )
    term.contracts.update(hours=None, closed_slots=0)
    version = generate(term)
    call_command("export_problem", term.name, out=tmp_path / "p.json")
    call_command("export_solution", term.name, out=tmp_path / "s.json")
    problem = read_problem(tmp_path / "p.json").problem
    solution = json.loads((tmp_path / "s.json").read_text())
    classes = {
        c["discipline"]: (c["professor"], mask_of(d * 4 + n for d, n in c["slots"]))
        for c in solution["classes"]
    }
    timetable = placed(problem, **classes)
    grades = {code: tuple(grade) for code, grade in solution["grades"].items()}
    assert check(problem, timetable, grades) == []
    assert solution["hours"] == total_hours(problem, grades) == version.hours


def test_with_no_such_version_nothing_is_exported(term, draft, tmp_path):
    with pytest.raises(CommandError, match="no published version") as refusal:
        call_command("export_solution", term.name, out=tmp_path / "s.json", published=True)
    assert (refusal.value.returncode, list(tmp_path.iterdir())) == (2, [])

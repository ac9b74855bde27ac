import json
import signal
import socket
import subprocess
import sys
import tomllib
from pathlib import Path
from urllib.request import urlopen

import pytest
from openpyxl import load_workbook

from solver.files import problem_document
from solver.synthetic import generate_college
from tests.support.problems import discipline, document, professor, student, table
from tests.support.server import Installation, descendants, is_running, wait_for

ROOT = Path(__file__).parents[2]
HIDDEN_CONFLICT = document(
    [discipline("A"), discipline("B")], [professor(k, k, disponibilidade=table(0, 1)) for k in "AB"]
)


@pytest.mark.parametrize(
    ("data", "seconds", "code", "status"),
    [
        (document([discipline("A")], students=[student("S", "A")]), 30, 0, "optimal"),
        (document([discipline("A", -1)]), 30, 2, None),
        (HIDDEN_CONFLICT, 30, 3, "infeasible"),
        (HIDDEN_CONFLICT, 0.01, 4, "unknown"),
    ],
)
def test_solve_exits_by_the_outcome_and_needs_no_database(data, seconds, code, status, here):
    (here.folder / "p.json").write_text(json.dumps(data))
    done, out = (
        here.run("solve", "p.json", "--out", "s.json", "--seconds", seconds, check=False),
        here.folder / "s.json",
    )
    assert (done.returncode, done.stdout) == (code, "")
    assert (json.loads(out.read_text())["status"] if out.exists() else None) == status
    assert {path.name for path in here.folder.iterdir()} <= {"p.json", "s.json"}


def test_a_preview_is_printed_where_only_ascii_can_be(tmp_path):
    (tmp_path / "cursos.csv").write_text("Sigla;Nome\nADM;Administração")
    app = Installation(tmp_path, PYTHONIOENCODING="ascii").migrated()
    assert "Administra" in app.run("import_spreadsheet", "cursos.csv", "--term", "2027-1").stdout


def test_manage_py_offers_the_same_commands(here):
    assert (
        Installation(here.folder, [sys.executable, ROOT / "manage.py"]).run("help").stdout
        == here.run("help").stdout
    )


def test_tune_goes_on_after_an_interruption(here):
    (here.folder / "p.json").write_text(
        json.dumps(problem_document(generate_college(1, cohort_size=8)))
    )
    command, journal = (
        ("tune", "p.json", "--sample", 20, "--repeats", 2),
        here.folder / "tuning.xlsx.journal",
    )
    first = here.spawn(*command)
    wait_for(lambda: journal.exists() and journal.read_text().count("\n") > 2)
    first.send_signal(signal.SIGINT)
    first.wait(60)
    finished = journal.read_text()
    here.run(*command)
    assert journal.read_text().startswith(finished)
    assert journal.read_text().count("\n") == 41
    book = load_workbook(here.folder / "tuning.xlsx")
    assert (
        book["Combinations"].max_row,
        book["Runs"].max_row,
        len(book["Parameters"]._charts),
    ) == (21, 41, 20)


def test_serve_refuses_a_busy_port_and_a_busy_folder_and_stops_all_that_it_started(here):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        assert (
            "Choose another --port"
            in here.run("serve", "--port", busy.getsockname()[1], check=False).stderr
        )
    here.start("--processes", 3)
    assert "already using" in here.run("serve", "--port", 0, check=False).stderr
    expected = 7  # the queue, two workers, the web server and its three
    wait_for(lambda: len(descendants(here.process.pid)) == expected)
    started = descendants(here.process.pid)
    here.process.send_signal(signal.SIGINT)
    assert here.process.wait(60) == 0
    socket.create_server(("127.0.0.1", int(here.url.rpartition(":")[2]))).close()
    assert not any(map(is_running, started))
    assert (here.folder / "secret-key").stat().st_mode & 0o777 == 0o600


def test_the_documented_settings_pass_the_deployment_check(tmp_path):
    Installation(tmp_path, FAGOC_URL="https://horarios.example.edu").run(
        "check", "--deploy", "--fail-level", "WARNING"
    )


def all_rows(app):
    """Of every table, links included, as today's models read them."""
    printed = app.python(
        "import json; from django.apps import apps\n"
        "tables = apps.get_app_config('courses').get_models(include_auto_created=True)\n"
        "rows = {t.__name__: list(t._base_manager.order_by('pk').values()) for t in tables}\n"
        "print(json.dumps(rows, default=str))"
    )
    return json.loads(printed)


def test_a_backup_taken_while_running_moves_a_college_whole(here, tmp_path, new_database):
    here.with_demo().start("--demo")
    token = here.token()
    here.get("/api/v1/terms/1/runs", {"seconds": 1}, token)
    wait_for(lambda: here.get("/api/v1/runs/1", token=token)["state"] == "done")
    here.run("backup", backup := tmp_path / "college.backup")
    original = all_rows(here)
    assert original["Version"]
    there = Installation(tmp_path / "there", DATABASE_URL=new_database())
    there.run("restore", backup)
    assert all_rows(there) == original
    assert there.python("print(Course.objects.create(code='new').pk)") == "7"
    (cut := tmp_path / "cut.backup").write_bytes(backup.read_bytes()[:-200])
    assert "Add --replace" in here.run("restore", backup, check=False).stderr
    assert "damaged" in here.run("restore", cut, "--replace", check=False).stderr
    here.python("Version.objects.update(name='later')")
    here.run("restore", backup, "--replace")
    assert all_rows(here) == original


def test_a_backup_is_taken_before_migrating(here):
    here.migrated().run("migrate", "sessions", "zero")
    assert "Backing up" in here.start("--no-workers").log.read_text()
    assert len(list((here.folder / "backups").iterdir())) == 1


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installation_outside_the_checkout_generates_a_timetable(source, tmp_path):
    pip, target = (
        [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"],
        tmp_path / "site",
    )
    offline, package = ["--no-deps", "--no-build-isolation", "--no-index"], f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", *offline, "--wheel-dir", tmp_path, ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", *offline, "--target", target, package], check=True)
    with Installation(
        tmp_path / "data", [target / "bin/fagoc-timetable"], PYTHONPATH=str(target)
    ) as installed:
        installed.start("--demo")
        assert (
            installed.python(
                "import solver, courses; print(solver.__file__, courses.__file__)"
            ).count(str(target))
            == 2
        )
        assert "Esqueci a senha" in urlopen(installed.url).read().decode()
        assert "--accent" in urlopen(installed.url + "/static/css/app.css").read().decode()
        token = installed.token()
        installed.get("/api/v1/terms/1/runs", {"seconds": 2}, token)
        assert wait_for(lambda: installed.get("/api/v1/runs/1", token=token)["version"], 240) == 1


@pytest.mark.parametrize("line", ["--version", "version", "backup --version", "serve --version"])
def test_the_version_is_the_products_own(line, here):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert here.run(*line.split()).stdout == f"fagoc-timetable {project['version']}\n"

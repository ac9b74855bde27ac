"""The two promises: what a release stored still opens whole, and programs written for it run.

Each folder of tests/releases was written by the commit that it is named after. Those of
shared/releases are tried too, when that folder is beside the checkout.
"""

import gzip
import json
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

import icalendar
import pytest

TESTS = Path(__file__).parents[1]
OWN = sorted(TESTS.glob("releases/*/"))
ALL = OWN + sorted(TESTS.parents[1].glob("shared/releases/*/"))
TERM = "2027-1"
MENDED_ACCOUNTS = {"00001": {"email": "certo@example.edu"}, "00005": {"is_active": False}}
"""One student's address had been corrected, and another student deleted."""


def each(releases):
    return pytest.mark.parametrize(
        "release", releases, ids=lambda folder: f"{folder.parents[1].name}-{folder.name}"
    )


def load(path):
    content = path.read_bytes()
    return json.loads(gzip.decompress(content) if path.suffix == ".gz" else content)


def assert_holds(new, old, place=""):
    """`new` may have more keys, and nothing else may differ."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, f"{place}.{key} is gone"
            assert_holds(new[key], value, f"{place}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), place
        for n, value in enumerate(old):
            assert_holds(new[n], value, f"{place}[{n}]")
    else:
        assert new == old, place


def exported(app, command, *flags):
    app.run(command, TERM, "--out", "out.json", *flags)
    return load(app.folder / "out.json")


def in_order(problem):
    records = ("disciplinas", "professores", "alunoperfis")
    return problem | {key: sorted(problem[key], key=lambda r: r["id"]) for key in records}


def tables(backup):
    found = {}
    for line in map(json.loads, gzip.decompress(backup.read_bytes()).splitlines()[1:-1]):
        if isinstance(line, dict):
            columns, rows = line["columns"], found.setdefault(line["table"], [])
        else:
            rows.append(dict(zip(columns, line, strict=True)))
    return found


def assert_whole(app, release):
    """The term means what it meant. And however the tables have changed, migrating back gives
    every value that was stored."""
    assert exported(app, "export_problem") == load(release / "problem.json.gz")
    solution, published = (
        exported(app, "export_solution", "--published"),
        load(release / "published.json"),
    )
    for key in ("hours", "classes", "grades"):
        assert solution[key] == published[key]
    with gzip.open(release / "college.backup") as backup:
        app.run("migrate", "courses", json.loads(backup.readline())["migration"])
    app.run("backup", "now.backup")
    stored = tables(release / "college.backup")
    for account in stored["user"] if release in OWN else ():
        account |= MENDED_ACCOUNTS.get(account["username"], {})
    assert_holds(tables(app.folder / "now.backup"), stored)


def unpack_database(app, release):
    content = gzip.decompress((release / "fagoc.sqlite3.gz").read_bytes())
    (app.folder / "fagoc.sqlite3").write_bytes(content)


@each(ALL)
def test_its_database_is_migrated_whole(release, here):
    unpack_database(here, release)
    assert_whole(here, release)


@each(ALL)
def test_its_backup_restores_whole(release, on_each_database):
    on_each_database.run("restore", release / "college.backup")
    assert_whole(on_each_database, release)


@each(OWN)
def test_its_backup_replaces_newer_data_or_if_damaged_changes_nothing(release, on_each_database):
    app, backup = on_each_database, release / "college.backup"
    app.run("import_problem", release / "problem.json.gz", "--term", "newer")
    (cut := app.folder / "cut.backup").write_bytes(backup.read_bytes()[:-200])
    assert "damaged" in app.run("restore", cut, "--replace", check=False).stderr
    assert app.python("print(Term.objects.get(), Student.objects.exists())") == "newer True"
    app.run("restore", backup, "--replace")
    assert_whole(app, release)


@each(ALL)
def test_its_workbook_imports_into_an_empty_term(release, on_each_database):
    on_each_database.run("import_spreadsheet", release / "workbook.xlsx", "--term", TERM)
    old = in_order(load(release / "problem.json.gz"))
    for student in old["alunoperfis"]:  # a workbook carries no choices in grades
        for key in ("fixas", "removidas", "semPrerequisitos"):
            student.pop(key, None)
    assert_holds(in_order(exported(on_each_database, "export_problem")), old)


@each(ALL)
def test_its_problem_file_comes_back_as_it_was(release, on_each_database):
    on_each_database.run("import_problem", release / "problem.json.gz", "--term", TERM)
    again = exported(on_each_database, "export_problem")
    assert in_order(again) == in_order(load(release / "problem.json.gz"))


@each(ALL)
def test_its_users_program_runs(release):
    subprocess.run(
        [sys.executable, release / "program.py", release / "problem.json.gz"], check=True
    )


def without_prose(schema):
    if isinstance(schema, dict):
        return {k: without_prose(v) for k, v in schema.items() if k != "description"}
    return schema


@each(OWN)
def test_its_token_and_calendar_address_get_the_same_answers(release, here):
    unpack_database(here, release)
    here.start("--no-workers")
    old = load(release / "answers.json.gz")
    schema = here.get("/api/v1/openapi.json")
    for path, methods in old["openapi"]["paths"].items():
        for method, call in methods.items():  # an optional parameter may be added
            known, now = call["parameters"], schema["paths"][path][method]
            now["parameters"] = [p for p in now["parameters"] if p in known or p["required"]]
    assert_holds(schema, without_prose(old["openapi"]))
    for path, answer in old["api"].items():
        assert_holds(here.get(f"/api/v1/{path}", token=old["token"]), answer, path)

    def meetings(text):
        events = icalendar.Calendar.from_ical(text).events
        return [(e.uid, e.start, e.end, e["rrule"], e["summary"], e["sequence"]) for e in events]

    with urlopen(f"{here.url}/calendar/fictional-feed.ics") as answer:
        feed = answer.read().decode()
    assert meetings(feed) == meetings(old["feed"]) != []
    assert "Docente homônimo (P001)" in feed

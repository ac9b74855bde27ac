"""The two promises: what a release stored still opens whole, and programs written for it run.

Each folder of tests/releases was written by the commit that it is named after. Those of
shared/releases are tried too, when that folder is beside the checkout.
"""

import gzip
import inspect
import json
import re
import sqlite3
import subprocess
import sys
from argparse import ArgumentParser
from contextlib import ExitStack, closing
from functools import cache
from importlib import import_module
from pathlib import Path
from urllib.request import urlopen

import icalendar
import pytest
from django.core.management import load_command_class
from openpyxl import load_workbook

import solver
from fagoc_timetable.cli import COMMANDS
from tests.support.provider import running_provider
from tests.support.server import Installation

TESTS = Path(__file__).parents[1]
OWN = sorted(TESTS.glob("releases/*/"))
ALL = OWN + sorted(TESTS.parents[1].glob("shared/releases/*/"))
FIRST = TESTS / "releases" / "da0f660"
LATER = [release for release in OWN if release != FIRST]
"""These also recorded their pages, their signatures and their commands' flags."""
MENDED_ACCOUNTS = {"00001": {"email": "certo@example.edu"}, "00005": {"is_active": False}}
"""In the first release one student's address had been corrected, and another student deleted."""
PROPOSALS = ["terms/2/candidates"]
"""What the API advises may improve, so only the shape of these answers is held."""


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


def in_order(problem):
    records = problem.keys() & {"disciplinas", "professores", "alunoperfis", "salas"}
    return problem | {key: sorted(problem[key], key=lambda r: r["id"]) for key in records}


def tables(backup):
    found = {}
    for line in map(json.loads, gzip.decompress(backup.read_bytes()).splitlines()[1:-1]):
        if isinstance(line, dict):
            columns, rows = line["columns"], found.setdefault(line["table"], [])
        else:
            rows.append(dict(zip(columns, line, strict=True)))
    return found


def terms(release):
    """By name, the folder of each term's files. The first term's is the release's own."""
    later = sorted(path.parent for path in release.glob("*/problem.json.gz"))
    return {"2027-1": release} | {folder.name: folder for folder in later}


def unpack_database(app, release):
    content = gzip.decompress((release / "fagoc.sqlite3.gz").read_bytes())
    (app.folder / "fagoc.sqlite3").write_bytes(content)


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """Gives a release's database under `serve`, which has migrated it. Tests share it, and change
    nothing in it. Its clock stands at when it was written, so no session or upload has expired."""
    with ExitStack() as stack:
        provider = stack.enter_context(running_provider())

        @cache
        def upgraded(release):
            app = Installation(
                tmp_path_factory.mktemp(release.name) / "dados da coordenação",
                [sys.executable, TESTS / "support" / "back_then.py", release],
                FAGOC_SECRET_KEY="fictional",
                EMAIL_URL="dummymail://",
                **provider.environment,
            )
            unpack_database(app, release)
            return stack.enter_context(app).start("--no-workers", "--processes", 1)

        yield upgraded


@pytest.fixture(scope="module")
def assert_whole():
    """Asserts that each term means what it meant, and that however the tables have changed,
    migrating back gives every value that was stored. Migrating back is slow, so rows that have
    passed on one kind of database are not tried there again."""
    passed = []

    def assert_whole(app, release, *first):
        """The commands in `first` run before the checks."""
        commands = list(first)
        for term in terms(release):
            commands.append(["export_problem", term, "--out", f"{term}.json"])
            commands.append(["export_solution", term, "--out", f"{term}.out", "--published"])
        app.run_together(*commands, ["backup", "new.backup"])
        for term, folder in terms(release).items():
            assert load(app.folder / f"{term}.json") == load(folder / "problem.json.gz")
            solution, published = load(app.folder / f"{term}.out"), load(folder / "published.json")
            for key in ("hours", "classes", "grades"):
                assert_holds(solution[key], published[key], key)
            assert solution["grades"].keys() == published["grades"].keys()
        is_postgresql = bool(app.environment.get("DATABASE_URL"))
        found = release, is_postgresql, tables(app.folder / "new.backup")
        if found not in passed:
            assert_migrates_back(app, release)
            passed.append(found)

    return assert_whole


def assert_migrates_back(app, release):
    with gzip.open(release / "college.backup") as backup:
        migration = json.loads(backup.readline())["migration"]
    app.run_together(["migrate", "courses", migration, "--skip-checks"], ["backup", "old.backup"])
    stored = tables(release / "college.backup")
    for account in stored["user"] if release == FIRST else ():
        account |= MENDED_ACCOUNTS.get(account["username"], {})
    professors = {row["id"] for row in stored["professor"]}
    for row in stored["scheduledclass"]:  # a deleted professor's number is forgotten
        for teacher in row.get("other_professors", ()):
            teacher["pk"] = teacher["pk"] if teacher["pk"] in professors else None
    assert_holds(tables(app.folder / "old.backup"), stored)


@each(ALL)
def test_its_database_is_migrated_whole(release, here, upgraded, assert_whole):
    if release in OWN:
        with (
            closing(sqlite3.connect(upgraded(release).folder / "fagoc.sqlite3")) as database,
            closing(sqlite3.connect(here.folder / "fagoc.sqlite3")) as copy,
        ):
            database.backup(copy)
    else:
        unpack_database(here, release)
    assert_whole(here, release)


@each(ALL)
def test_its_backup_restores_whole(release, on_each_database, assert_whole):
    assert_whole(on_each_database, release, ["restore", release / "college.backup"])


@each(OWN)
def test_its_backup_replaces_newer_data_or_if_damaged_changes_nothing(
    release, on_each_database, assert_whole
):
    app, backup = on_each_database, release / "college.backup"
    app.run("import_problem", release / "problem.json.gz", "--term", "newer")
    (cut := app.folder / "cut.backup").write_bytes(backup.read_bytes()[:-200])
    assert "damaged" in app.run("restore", cut, "--replace", check=False).stderr
    assert app.python("print(Term.objects.get(), Student.objects.exists())") == "newer True"
    assert_whole(app, release, ["restore", backup, "--replace"])


def imported(app, release, command, name):
    """Import the file of that name for each term in turn. Gives each term's problem as it is
    exported then, and as the release exported it."""
    commands = []
    for term, folder in terms(release).items():
        commands.append([command, folder / name, "--term", term])
        commands.append(["export_problem", term, "--out", f"{term}.json"])
    app.run_together(*commands)
    return [
        (in_order(load(app.folder / f"{term}.json")), in_order(load(folder / "problem.json.gz")))
        for term, folder in terms(release).items()
    ]


def without_file_ids(problem):
    """A workbook carries no id for a discipline's second offering, so it is named by its cohort.
    The record of expected entrants is made again, under its new cohort's row number."""
    text = re.sub(r'"ING-\d+-', '"ING-', json.dumps(problem))
    for one in problem["disciplinas"]:
        if "disciplina" in one:
            name = "{disciplina}@{periodo}-{turma}-".format(**one) + one.get("subturma", "")
            text = text.replace(json.dumps(one["id"]), json.dumps(name))
    return in_order(json.loads(text))


@each(ALL)
def test_its_workbooks_import_into_empty_terms(release, on_each_database):
    for new, old in imported(on_each_database, release, "import_spreadsheet", "workbook.xlsx"):
        for student in old["alunoperfis"]:  # a workbook carries no choices in grades
            for key in ("fixas", "removidas", "semPrerequisitos"):
                student.pop(key, None)
        assert_holds(without_file_ids(new), without_file_ids(old))


@each(ALL)
def test_its_problem_files_come_back_as_they_were(release, on_each_database):
    for new, old in imported(on_each_database, release, "import_problem", "problem.json.gz"):
        assert new == old


@each(ALL)
def test_its_users_program_runs(release):
    subprocess.run(
        [sys.executable, release / "program.py", release / "problem.json.gz"], check=True
    )


@each(LATER)
def test_the_library_takes_its_arguments(release):
    """A new parameter must be optional, and must not move one that can be given by position."""
    for name, old in load(release / "surface.json.gz")["library"].items():
        assert name in solver.__all__
        thing = getattr(solver, name)
        if "values" in old:
            assert_holds({member.name: member.value for member in thing}, old["values"], name)
            continue
        now = dict(inspect.signature(thing).parameters)
        places = list(now)
        for place, was in enumerate(old["parameters"]):
            found = now.pop(was["name"])
            assert found.kind.name in (was["kind"], "POSITIONAL_OR_KEYWORD"), (name, was)
            assert was["kind"] == "KEYWORD_ONLY" or places[place] == found.name, (name, was)
            assert was["required"] or found.default is not found.empty, (name, was)
            assert found.default == was.get("default", found.default), (name, was)
        assert all(added.default is not added.empty for added in now.values()), name


def arguments_of(command):
    """By each flag, or by name for an argument that has none."""
    parser = ArgumentParser(add_help=False)
    if command in COMMANDS:
        import_module(f"fagoc_timetable.commands.{command}").add_arguments(parser)
    else:
        load_command_class("courses", command).add_arguments(parser)
    return {name: one for one in parser._actions for name in one.option_strings or [one.dest]}


@each(LATER)
def test_the_commands_take_its_flags(release):
    for command, old in load(release / "surface.json.gz")["commands"].items():
        now = arguments_of(command)
        for flag, was in old.items():
            found, place = now.pop(flag), f"{command} {flag}"
            assert (found.nargs, found.required and not was["required"]) == (was["nargs"], False)
            assert str(found.default) == was.get("default", str(found.default)), place
            assert not found.choices or set(was["choices"]) <= set(found.choices), place
        assert not any(added.required for added in now.values()), command


def without_prose(schema):
    if isinstance(schema, dict):
        return {k: without_prose(v) for k, v in schema.items() if k != "description"}
    return schema


@each(OWN)
def test_the_api_has_its_operations(release, upgraded):
    old = load(release / "answers.json.gz")["openapi"]
    schema = upgraded(release).get("/api/v1/openapi.json")
    for path, methods in old["paths"].items():
        for method, call in methods.items():  # an optional parameter may be added
            known = {(one["in"], one["name"]) for one in call["parameters"]}
            now = schema["paths"][path][method]
            now["parameters"] = [
                one
                for one in now["parameters"]
                if (one["in"], one["name"]) in known or one["required"]
            ]
            call["parameters"] = list(map(without_prose, call["parameters"]))
    for name, shape in old["components"]["schemas"].items():  # an answer may always hold more
        now = schema["components"]["schemas"][name]
        if name.endswith("Out") and "required" in shape:
            now["required"] = [key for key in now["required"] if key in shape["required"]]
    assert_holds(schema, without_prose(old))


@each(OWN)
def test_its_token_gets_the_same_answers(release, upgraded):
    app, old = upgraded(release), load(release / "answers.json.gz")
    for path, answer in old["api"].items():
        now = app.get(f"/api/v1/{path}", token=old["token"])
        if path in PROPOSALS:
            assert all(now[key][0].keys() >= rows[0].keys() for key, rows in answer.items())
        else:
            assert_holds(now, answer, path)


def meetings(feed, *keys):
    events = icalendar.Calendar.from_ical(feed).events
    return {event.uid: [event[key].to_ical() for key in keys if key in event] for event in events}


@each(OWN)
def test_its_calendar_addresses_give_the_same_events(release, upgraded):
    old, keys = load(release / "answers.json.gz"), ["dtstart", "dtend", "rrule", "summary"]
    keys += ["sequence", *(["exdate", "location", "description"] if release in LATER else [])]
    for path, feed in (old.get("feeds") or {"/calendar/fictional-feed.ics": old["feed"]}).items():
        with urlopen(upgraded(release).url + path) as answer:
            now = answer.read().decode()
        assert meetings(now, *keys) == meetings(feed, *keys) != {}
        assert release in LATER or "Docente homônimo (P001)" in now


@pytest.fixture(scope="module")
def revisited(upgraded):
    """Gives what `revisiting.py` found in a release's installation."""

    @cache
    def revisited(release):
        app, script = upgraded(release), TESTS / "support" / "revisiting.py"
        app.python(f"import runpy; runpy.run_path({str(script)!r})['revisit']({str(release)!r})")
        return load(app.folder / "revisited.json")

    return revisited


@each(LATER)
def test_each_of_its_pages_opens_or_redirects_for_those_it_logged_in(release, revisited):
    """One that opened may now redirect, but only to a page that opens, and not to log in."""
    broken = [
        page
        for page in revisited(release)["pages"]
        if page["status"] < 400 and (page["status_now"] >= 400 or page["is_sent_to_log_in"])
    ]
    assert broken == []


@each(LATER)
def test_the_api_takes_its_requests(release, revisited):
    old, now = load(release / "answers.json.gz"), revisited(release)
    for path, call in old["api_writes"].items():
        answer = now["api_writes"][path]
        assert answer.keys() >= call["answer"].keys(), answer
        call["answer"].pop("notes", None)  # they are sentences, for people
        assert_holds(answer, call["answer"], path)
    assert_holds(now["health"], old["health"])


@each(LATER)
def test_its_accepted_plan_can_be_undone(release, revisited):
    before = load(release / "answers.json.gz")["without_the_plan"]
    assert revisited(release)["without_the_plan"] == before


def columns(workbook):
    book = load_workbook(workbook)
    return {(sheet.title, cell.value) for sheet in book for cell in sheet[1] if cell.value}


@each(LATER)
def test_the_workbook_has_its_sheets_and_columns(release, upgraded, revisited):
    revisited(release)
    assert columns(upgraded(release).folder / "workbook.xlsx") >= columns(release / "workbook.xlsx")

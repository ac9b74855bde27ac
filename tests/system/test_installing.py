"""What the project says that it needs is what it needs."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.provider import running_provider
from tests.support.server import Installation, Visitor, wait_for

ROOT = Path(__file__).parents[2]
PACKAGES = ("fagoc_timetable", "courses", "solver")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
DECLARED = {
    canonicalize_name(requirement.name): requirement
    for requirement in map(Requirement, PROJECT["dependencies"])
}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module.partition(".")[0]


def test_every_library_that_the_source_imports_is_declared():
    files = (path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))
    modules = {name for path in files for name in imported_by(path)}
    providers = packages_distributions()
    undeclared = {
        module
        for module in modules - sys.stdlib_module_names - {*PACKAGES}
        if not DECLARED.keys() & set(map(canonicalize_name, providers[module]))
    }
    assert undeclared == set()


def test_the_lowest_versions_are_the_declared_lower_bounds():
    lines = (ROOT / "requirements/lowest.txt").read_text()
    lowest = dict(re.findall(r"^([\w-]+)==(\S+)", lines, re.MULTILINE))
    for name, requirement in DECLARED.items():
        (bound,) = (rule.version for rule in requirement.specifier if rule.operator == ">=")
        assert f"{lowest[name]}.".startswith(f"{bound}."), name


def test_numba_is_held_below_the_next_minor_version():
    import numba

    major, minor = numba.version_info.short
    assert f"{major}.{minor + 1}" not in DECLARED["numba"].specifier


def test_the_application_works_on_the_lowest_versions(tmp_path):
    """LOWEST_PYTHON names an interpreter that has requirements/lowest.txt installed."""
    python = os.environ.get("LOWEST_PYTHON") or pytest.skip("LOWEST_PYTHON is not set")
    command = [python, "-m", "fagoc_timetable"]
    with (
        running_provider() as provider,
        Installation(tmp_path, command, PYTHONPATH=str(ROOT), **provider.environment) as app,
    ):
        admin = Visitor(app.start("--demo"), "admin")
        admin.post("/generate/", {"seconds": 1})
        wait_for(lambda: app.sql("SELECT 1 FROM courses_version"), 400)
        admin.post("/versions/1/publish/", {"edition": 0, "course": range(1, 7)})
        assert "BEGIN:VEVENT" in Visitor(app, "estudante").get("/me/calendar/").text
        workbook = admin.get("/spreadsheets/export/").content
        sent = admin.post("/spreadsheets/", files={"file": ("dados.xlsx", workbook)})
        wait_for(lambda: 'id="preview"' in admin.get(urlsplit(sent.url).path).text)
        app.python("User.objects.filter(username='estudante').update(email='e@example.edu')")
        assert "Aprovar minha grade" in provider.sign_on(app, "subject", "e@example.edu")


@pytest.fixture
def set_up(tmp_path):
    """Runs scripts/setup where each named interpreter claims to be something. Each is this one,
    except that it reports being chosen in place of making an environment."""
    for name in ("scripts", "requirements"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    (tools := tmp_path / "bin").mkdir()
    for tool in ("cat", "cksum", "dirname"):
        (tools / tool).symlink_to(shutil.which(tool))

    def set_up(claims):
        for name, claim in claims.items():
            (tools / name).write_text(
                f'#!/bin/sh\n[ "$1" = -m ] && echo chose {name} && exit 9\n'
                f"exec {sys.executable} -c 'import ensurepip, platform, sys; {claim}; "
                "exec(sys.stdin.read())'\n"
            )
            (tools / name).chmod(0o755)
        script, environment = tmp_path / "scripts/setup", {"PATH": str(tools)}
        return subprocess.run([script], env=environment, capture_output=True, text=True)

    return set_up


UNSUITABLE = {
    "3.10": "sys.version_info = (3, 10, 0)",
    "3.15": "sys.version_info = (3, 15, 0)",
    "Intel Mac": 'sys.platform = "darwin"; platform.machine = lambda: "x86_64"; '
    'platform.mac_ver = lambda: ["15.0"]',
}


@pytest.mark.parametrize("kind", UNSUITABLE)
def test_setup_passes_over_a_python_with_no_wheels_or_says_which_it_needs(kind, set_up):
    alone = set_up({"python3": UNSUITABLE[kind]})
    assert (alone.returncode, "3.11, 3.12, 3.13 or 3.14" in alone.stderr) == (1, True)
    assert set_up({"python3.12": "pass"}).stdout == "chose python3.12\n"

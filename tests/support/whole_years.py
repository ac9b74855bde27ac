"""A small fictional college for tests that run it for years, and what must always hold of it."""

import re
from datetime import timedelta

from django.apps import apps
from django.db import connection
from django.utils import timezone

from courses import models
from courses.importing.problem_file import import_problem
from courses.problem import term_data
from courses.versions import storing
from solver.rules import check_grades, check_timetable, total_hours
from tests.support.planning import pupils, subject
from tests.support.problems import problem, professor, table

PEOPLE = ("admin", "coordinator", "professor", "student")


def college():
    """Two courses of four periods, in mid-term. It has a joint class, a team, fortnightly
    subgroups, scarce seats, online hours, expected entrants, and something for a plan to open, to
    merge and to close."""
    laboratory = {"subturma": "A", "tipoSala": "lab", "regime": "quinzenal"}
    law = {"curso": "DIR", "periodo": "2-DIR", "turma": "A"}
    not_late_on_tuesday = table(*range(6), *range(8, 16), days=4)
    disciplines = [
        subject("INTRO", period=1, cargaSemHorario=1, load=3),
        subject("CALC", period=1, ofertada=False),
        subject("ADM2", docentes=2),
        subject("LAB", parteDe="ADM2", load=1, **laboratory),
        {"id": "LAB-B", "disciplina": "LAB", **laboratory, "subturma": "B"}
        | {"curso": "ADM", "periodo": "2-ADM", "turma": "A"},
        subject("PORT-A", equivalentes=["PORT-D"], disponibilidade=not_late_on_tuesday),
        subject("ETICA", turmasConjuntas=[law], capacidade=8),
        subject("DIR2", "DIR"),
        subject("PORT-D", "DIR", disponibilidade=not_late_on_tuesday),
        subject("RARA", "DIR", disponibilidade=not_late_on_tuesday),
        *(subject(f"{c}{n}", c, n, ofertada=False) for c in ("ADM", "DIR") for n in (3, 4)),
    ]
    codes = [one["id"] for one in disciplines if "disciplina" not in one]
    staff = [professor(f"P{n}", [*codes[n % 2 :: 2], "ADM2"]) for n in range(5)]
    managing, judging = (
        ["ADM2", "PORT-A", "ETICA", "ADM3", "ADM4"],
        ["DIR2", "PORT-D", "DIR3", "DIR4"],
    )
    students = [
        pupils("regular", managing, 1),
        pupils("late", [*managing, "CALC"], 4),
        pupils("lawyer", [*judging, "ETICA"], 4, "DIR"),
        pupils("loner", [*judging, "RARA"], 1, "DIR"),
    ]
    rooms = [{"id": "Lab", "tipo": "lab", "capacidade": 6}]
    term = import_problem(problem(disciplines, staff, students, days=4, salas=rooms), "First")
    today = timezone.localdate()
    term.starts, term.ends = today - timedelta(weeks=2), today + timedelta(weeks=4)
    term.availability_deadline, term.periods_ahead = term.ends, 0
    term.save()
    term.cohorts.filter(period=1).update(expected_entrants=3)
    _make_accounts()
    return term


def _make_accounts():
    users = {name: models.User.objects.create_user(name, role=name) for name in PEOPLE[1:]}
    models.User.objects.create_user("admin", role="administrator")
    users["coordinator"].courses.set(models.Course.objects.filter(code="ADM"))
    models.Professor.objects.filter(code="P0").update(user=users["professor"])
    models.Student.objects.filter(code="regular").update(user=users["student"])


_NOT_DATA = re.compile(
    "Upload|LastImport|Run|Attempt|Plan|Decision|AffectedStudent|Response|Letter|Mailing"
)
_BOOKKEEPING = ("calendar_edition", "calendar_changed_at", "last_login")


def tables():
    """By model, every row of the college's tables."""
    connection.check_constraints()
    found = {}
    for model in apps.get_app_config("courses").get_models(include_auto_created=True):
        names = [one.attname for one in model._meta.fields if one.name not in _BOOKKEEPING]
        found[model.__name__] = list(model._base_manager.order_by("pk").values(*names))
    return found


def data_in(rows):
    """Less the jobs and the messages, which go on while an undo is still possible."""
    return {name: its_rows for name, its_rows in rows.items() if not _NOT_DATA.match(name)}


def as_seen(page):
    """A page's text, less what differs at every view."""
    text = re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", page.text)
    return page.status_code, text


def assert_current_versions_are_true(term):
    """Against the rows as they are, read with no cache."""
    data = term_data.with_students(term_data._read_outline(term.pk))
    assert term_data.term_data(term).problem == data.problem, "the data changed under one revision"
    for version in term.versions.filter(revision=data.revision):
        timetable = storing.staffed(storing.timetable_of(version, data))
        grades = storing.grades_of(version, data)
        assert grades.keys() == data.problem.students.keys(), f"{version} lacks grades"
        assert version.hours == total_hours(data.problem, grades)
        assert version.hours == sum(one.hours * one.weight for one in version.grades.all())
        if not check_timetable(data.problem, timetable):
            assert check_grades(data.problem, timetable, grades) == []
            assert version.bound is None or version.hours <= version.bound

"""A fictional college to try the application on."""

import secrets
from itertools import cycle, islice

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from courses import models
from courses.curriculum.rooms import room_named
from courses.db.revisions import data_changed
from courses.importing.problem_file import import_problem
from courses.operations.atomic_files import replacing
from solver.synthetic import course_name, generate_college

TERM_NAME = "Semestre fictício"
_ACCOUNTS = {
    "admin": models.Role.ADMINISTRATOR,
    "coordenacao": models.Role.COORDINATOR,
    "docente": models.Role.PROFESSOR,
    "estudante": models.Role.STUDENT,
}


def install_demo() -> str:
    """Load the demo into an empty installation, and return what to tell whoever started it. It is
    never mixed with real data."""
    path = settings.DATA_DIR / "demo-accounts.txt"
    if not models.Term.objects.exists() and not models.Course.objects.exists():
        with transaction.atomic(), replacing(path, 0o600) as file:
            load_demo_college()
            for username, password in _create_accounts().items():
                file.write(f"  {username:12} {password}  ({_ACCOUNTS[username].value})\n".encode())
    if models.Term.objects.filter(name=TERM_NAME).exists() and path.exists():
        return f"Fictional demo college. Its accounts and passwords:\n{path.read_text().rstrip()}"
    return "--demo was ignored: this installation already holds data."


def load_demo_college(size: int = 6, cohort_size: int = 30) -> models.Term:
    """A generated college of `size` courses, with the curricula, dates and rooms that a problem
    file lacks."""
    term = import_problem(generate_college(size, cohort_size=cohort_size), TERM_NAME)
    year = timezone.localdate().year + 1
    term.starts = timezone.localdate().replace(year, 2, 15)
    term.ends = term.starts.replace(month=6, day=30)
    term.availability_deadline, term.periods_ahead = term.starts, 0
    term.save()
    term.holidays.create(day=term.starts.replace(month=4, day=21), name="Tiradentes")
    for course in models.Course.objects.all():
        course.name = course_name(course.code)
        course.save()
        curriculum = course.curricula.get()
        curriculum.name = str(year - 4)
        curriculum.save()
        for discipline in course.disciplines.all():
            period, _is_new = curriculum.periods.get_or_create(number=discipline.period)
            period.disciplines.add(discipline)
        course.students.update(curriculum=curriculum)
        _staff_the_rest(course, term)
    models.Student.also_owed.through.objects.all().delete()
    for number, cohort in enumerate(term.cohorts.all(), 101):
        cohort.home_room = room_named(f"Sala {number}")
        cohort.save()
    data_changed()
    term.refresh_from_db()
    return term


def _staff_the_rest(course: models.Course, term: models.Term) -> None:
    """The generator staffs only what is offered, and the next term needs the other periods."""
    professors = models.Professor.objects.filter(qualifications__course=course).distinct()
    turns = cycle(professors.order_by("code"))
    for discipline in course.disciplines.filter(professors=None).order_by("code"):
        vacancy, is_new = models.Professor.objects.get_or_create(
            code=f"V-{course.code}-{discipline.period}",
            name=f"Vaga fictícia ({course.code} {discipline.period}º)",
            placeholder=True,
        )
        if is_new:
            term.contracts.create(professor=vacancy)
        discipline.professors.add(vacancy, *islice(turns, 3))


def _create_accounts() -> dict[str, str]:
    taken = set(models.User.objects.values_list("username", flat=True))
    passwords = {name: secrets.token_urlsafe(9) for name in _ACCOUNTS if name not in taken}
    for username, password in passwords.items():
        role = _ACCOUNTS[username]
        user = models.User.objects.create_user(username, password=password, role=role)
        if role == models.Role.COORDINATOR:
            user.courses.set(models.Course.objects.all())
        elif role == models.Role.PROFESSOR:
            models.Professor.objects.filter(code="P001").update(user=user)
        elif role == models.Role.STUDENT:
            failed = models.HistoryEntry.objects.filter(outcome="failed", discipline__period=2)
            models.Student.objects.filter(pk=failed.values("student")[:1]).update(user=user)
    return passwords

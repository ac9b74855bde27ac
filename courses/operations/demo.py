"""A fictional college to try the application on."""

import secrets
from collections.abc import Iterable
from datetime import date
from itertools import cycle

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from courses import models
from courses.db.revisions_and_locks import data_changed
from courses.importing.problem_file import import_problem
from courses.operations.atomic_files import replacing
from solver.model import Problem, union
from solver.synthetic import NURSING, course_name, generate_college, generate_demo

TERM_NAME = "Semestre fictício"
_NURSING_ROOM_SEATS = 60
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
            load_demo_college(with_nursing=True)
            for username, password in _create_accounts().items():
                file.write(f"  {username:12} {password}  ({_ACCOUNTS[username].value})\n".encode())
    if models.Term.objects.filter(name=TERM_NAME).exists() and path.exists():
        return f"Fictional demo college. Its accounts and passwords:\n{path.read_text().rstrip()}"
    return "--demo was ignored: this installation already holds data."


def load_demo_college(
    size: int = 5, cohort_size: int = 30, with_nursing: bool = False
) -> models.Term:
    """A college of `size` generated courses, with the curricula, dates and home rooms that a
    problem file lacks. Nursing is one more course, with laboratories and Saturday mornings."""
    generate = generate_demo if with_nursing else generate_college
    problem = generate(size, cohort_size=cohort_size)
    term = import_problem(problem, TERM_NAME)
    year = timezone.localdate().year + 1
    term.starts = timezone.localdate().replace(year, 2, 15)
    term.ends = term.starts.replace(month=6, day=30)
    term.availability_deadline, term.periods_ahead = term.starts, 0
    term.save()
    term.holidays.create(day=date(year, 4, 21), name="Tiradentes")
    for course in models.Course.objects.all():
        course.name = course_name(course.code)
        course.save()
        _write_curricula(course, year)
        _staff_the_rest(course)
    _leave_a_vacancy(term)
    models.Student.also_owed.through.objects.all().delete()
    _give_home_rooms(term)
    if with_nursing:
        _name_the_shifts(term, problem)
        _move_electives_to_curricula()
        _explain_the_locks(term)
        _add_a_long_weekend(term, year)
    data_changed()
    term.refresh_from_db()
    return term


def _add_a_long_weekend(term: models.Term, year: int) -> None:
    """Add two holidays, so that Thursday's and Friday's classes fall short of their loads."""
    for weekday in (4, 5):
        term.holidays.create(day=date.fromisocalendar(year, 21, weekday), name="Recesso fictício")


def _write_curricula(course: models.Course, year: int) -> None:
    """Give a course its curriculum, and an earlier one for those who took retired disciplines."""
    disciplines = course.disciplines.filter(part_of=None)
    retired = disciplines.exclude(replaced_by=None)
    curriculum = course.curricula.get()
    curriculum.name = str(year - 3 if retired else year - 4)
    curriculum.save()
    _fill_periods(curriculum, disciplines.filter(replaced_by=None))
    course.students.update(curriculum=curriculum)
    if retired:
        earlier = course.curricula.create(name=str(year - 8))
        _fill_periods(earlier, disciplines.filter(replaces=None))
        took_them = models.HistoryEntry.objects.filter(discipline__in=retired).values("student")
        course.students.filter(pk__in=took_them).update(curriculum=earlier)
        course.cohorts.filter(enrolments__student__in=took_them).update(curriculum=earlier)


def _fill_periods(curriculum: models.Curriculum, disciplines: Iterable[models.Discipline]) -> None:
    for discipline in disciplines:
        period, _is_new = curriculum.periods.get_or_create(number=discipline.period)
        period.disciplines.add(discipline)


def _give_home_rooms(term: models.Term) -> None:
    """Give each cohort a room, with a size only in Nursing. The other courses share equivalent
    disciplines, so sizes there would make a newcomer's first run compile the search for seats."""
    for number, cohort in enumerate(term.cohorts.select_related("course"), 101):
        seats = _NURSING_ROOM_SEATS if cohort.course.code == NURSING else None
        cohort.home_room = models.Room.objects.create(name=f"Sala {number}", capacity=seats)
        cohort.save()


def _name_the_shifts(term: models.Term, problem: Problem) -> None:
    """Turn the slots that the problem closes to each offering into the week's closed slots and the
    cohorts' shifts, as a coordinator would have entered them."""
    week = problem.week
    in_use = union(offering.open_slots for offering in problem.offerings.values())
    models.Week.objects.filter(term=term).update(closed_slots=week.all_slots & ~in_use)
    evenings = term.shifts.create(name="Noite", slots=in_use & ~week.weekend)
    with_saturday = term.shifts.create(name="Noite e sábado de manhã", slots=in_use)
    for cohort in term.cohorts.select_related("course"):
        theirs = [problem.offerings[key] for key in problem.offerings_by_cohort[cohort.key]]
        has_saturdays = any(offering.open_slots & week.weekend for offering in theirs)
        cohort.shift = shift = with_saturday if has_saturdays else evenings
        cohort.save()
        for offering in theirs:
            closed = shift.slots & ~offering.open_slots
            term.offerings.filter(file_id=offering.id).update(closed_slots=closed)


def _move_electives_to_curricula() -> None:
    """Move the group of electives, which the problem gives to each student, to the curricula."""
    personal = models.ElectiveGroup.objects.exclude(student=None)
    sample = personal.earliest("pk")
    for curriculum in models.Curriculum.objects.filter(course__code=NURSING):
        group = curriculum.elective_groups.create(name="Optativas", required=sample.required)
        group.disciplines.set(sample.disciplines.all())
    personal.delete()


def _explain_the_locks(term: models.Term) -> None:
    locks = models.GradeChoice.objects.filter(term=term)
    locks.update(author="coordenacao", reason="Optativa escolhida na pré-matrícula")
    locks.exclude(discipline__part_of=None).update(reason="Divisão da turma para o laboratório")


def _staff_the_rest(course: models.Course) -> None:
    """Qualify whoever teaches a period for the ones beside it, load for load. The generator staffs
    only the periods that are running, and in later terms the cohorts have moved up."""
    disciplines = course.disciplines.order_by("-load", "code")
    unstaffed = list(disciplines.filter(professors=None))
    for period in sorted({discipline.period for discipline in unstaffed}):
        lacking = [discipline for discipline in unstaffed if discipline.period == period]
        for beside in (period - 1, period + 1):
            for discipline, staffed in zip(lacking, cycle(disciplines.filter(period=beside))):
                discipline.professors.add(*staffed.professors.all())


def _leave_a_vacancy(term: models.Term) -> None:
    """Leave one discipline of the next term with nobody hired, to show how that looks."""
    discipline = models.Discipline.objects.filter(offerings=None).earliest("code")
    vacancy = models.Professor.objects.create(
        code=f"V-{discipline.code}", name="Vaga fictícia", placeholder=True
    )
    term.contracts.create(professor=vacancy)
    discipline.professors.set([vacancy])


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

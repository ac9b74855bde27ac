"""A problem becomes a new term. Reading that term back gives the same problem."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from functools import partial
from typing import Any

from django.db import transaction

from courses import models
from courses.curriculum.terms import create_term
from courses.db import bulk
from courses.db.revisions import data_changed, take_turn
from courses.importing.accounts import correct_accounts
from courses.models.clock import Clock
from courses.models.plain_fields import from_solver, names_in_a_problem
from solver.model import Cohort, Problem, Student, period_number
from solver.text import InputError, gettext_noop

Outcome = models.HistoryEntry.Outcome


@transaction.atomic
def import_problem(problem: Problem, term_name: str) -> models.Term:
    """Disciplines, professors and students whose code is already known are overwritten."""
    take_turn()
    if models.Term.objects.filter(name=term_name).exists():
        taken = gettext_noop("A term named %(name)s already exists. Choose another name.")
        raise InputError("", taken, name=term_name)
    term = models.Term(
        name=term_name, comfort_weights=asdict(problem.weights), **from_solver(models.Term, problem)
    )
    create_term(term, Clock.invented_for(problem.week), problem.disliked_slots)
    _Importer(problem, term).run()
    data_changed()
    term.refresh_from_db()
    return term


class _Importer:
    """Each step stores one kind of record, and keeps its row numbers for the steps after it."""

    def __init__(self, problem: Problem, term: models.Term) -> None:
        self.problem, self.term, self.all_slots = problem, term, problem.week.all_slots
        self.own_cohorts = _own_cohorts(problem)

    def run(self) -> None:
        keys = sorted({*self.problem.offerings_by_cohort, *self.own_cohorts.values()})
        codes = {d.course for d in self.problem.disciplines.values()} | {c.course for c in keys}
        new = [models.Course(code=code, name=code) for code in sorted(codes)]
        models.Course.objects.bulk_create(new, ignore_conflicts=True)
        self.courses = dict(models.Course.objects.values_list("code", "pk"))
        rows = models.Cohort.objects.bulk_create(map(self._cohort, keys))
        self.cohorts = {key: row.pk for key, row in zip(keys, rows, strict=True)}
        self._disciplines()
        self._curricula()
        self._professors()
        self._offerings()
        self._students()

    def _cohort(self, key: Cohort) -> models.Cohort:
        number = period_number(key.period)
        return models.Cohort(
            term=self.term,
            course_id=self.courses[key.course],
            period=number,
            period_label="" if key.period == f"{number}-{key.course}" else key.period,
            group=key.group,
        )

    def _pks(self, codes: frozenset[str]) -> list[int]:
        return [self.disciplines[code] for code in codes]

    def _disciplines(self) -> None:
        problem, known = self.problem, self.problem.disciplines
        named = set[str]().union(
            *(d.prerequisites | d.corequisites | d.equivalents for d in known.values()),
            *(p.qualified for p in problem.professors.values()),
            *(s.owed | s.taken | s.removed | s.waived for s in problem.students.values()),
        )
        stubs = [
            models.Discipline(code=c, load=0, described=False) for c in sorted(named - known.keys())
        ]
        models.Discipline.objects.bulk_create(stubs, bulk.BATCH, ignore_conflicts=True)
        # Colours go by row number, so neighbours in a cohort's grid are given neighbouring rows.
        in_order = sorted(
            known.values(), key=lambda d: (d.course, d.id not in problem.offerings, d.period)
        )
        rows = [
            models.Discipline(
                code=d.id,
                name=d.name,
                course_id=self.courses[d.course],
                period=d.period,
                load=d.load,
                **from_solver(models.Discipline, d),
            )
            for d in in_order
        ]
        fields = ["name", "course", "period", "load", "described"]
        fields += names_in_a_problem(models.Discipline)
        self.disciplines = bulk.upsert(models.Discipline, rows, fields)
        for name in ("prerequisites", "corequisites", "equivalents"):
            links = {self.disciplines[k]: self._pks(getattr(d, name)) for k, d in known.items()}
            bulk.set_links(getattr(models.Discipline, name), links)

    def _curricula(self) -> None:
        """The file has none. Each course gets one, of what it offers, to plan the next term by."""
        periods = defaultdict(list)
        for key in self.problem.offerings:
            discipline = self.problem.discipline_of(key)
            periods[discipline.course, max(discipline.period, 1)].append(
                self.disciplines[discipline.id]
            )
        planned = set(models.Curriculum.objects.values_list("course__code", flat=True))
        for (code, number), disciplines in sorted(periods.items()):
            if code not in planned:
                course: dict[str, Any] = {"course_id": self.courses[code]}
                curriculum, _ = models.Curriculum.objects.get_or_create(
                    name=self.term.name, **course
                )
                curriculum.periods.create(number=number).disciplines.set(disciplines)
                self.term.cohorts.filter(**course).update(curriculum=curriculum)

    def _professors(self) -> None:
        given = self.problem.professors.values()
        rows = [
            models.Professor(code=p.id, name=p.name, **from_solver(models.Professor, p))
            for p in given
        ]
        fields = ["name", *names_in_a_problem(models.Professor)]
        pks = self.professors = bulk.upsert(models.Professor, rows, fields)
        correct_accounts(models.Professor, (p.id for p in given), "name")
        bulk.set_links(
            models.Professor.qualifications, {pks[p.id]: self._pks(p.qualified) for p in given}
        )
        liked = {pks[p.id]: self._pks(p.preferred_disciplines) for p in given}
        bulk.set_links(models.Professor.preferred_disciplines, liked)
        models.Contract.objects.bulk_create(
            models.Contract(
                term=self.term,
                professor_id=pks[p.id],
                closed_slots=self.all_slots & ~p.open_slots,
                preferred_slots=p.preferred_slots,
                disliked_slots=p.disliked_slots,
                **from_solver(models.Contract, p),
            )
            for p in given
        )

    def _offerings(self) -> None:
        given = list(self.problem.offerings.values())
        names = {offering.room for offering in given if offering.room}
        rooms = {name: models.Room.objects.get_or_create(name=name)[0] for name in sorted(names)}
        rows = models.Offering.objects.bulk_create(
            models.Offering(
                term=self.term,
                file_id=o.id,
                discipline_id=self.disciplines[o.discipline],
                cohort_id=self.cohorts[o.cohorts[0]],
                room=rooms.get(o.room or ""),
                closed_slots=self.all_slots & ~o.open_slots,
                pinned_slots=o.pinned_slots,
                pinned_professor_id=self.professors.get(o.pinned_professor or ""),
                **from_solver(models.Offering, o),
            )
            for o in given
        )
        self.offerings = {row.file_id: row for row in rows}
        guests = {
            row.pk: [self.cohorts[c] for c in o.cohorts[1:]]
            for row, o in zip(rows, given, strict=True)
        }
        bulk.set_links(models.Offering.joint_cohorts, guests)

    def _students(self) -> None:
        given = self.problem.students.values()
        names = dict(models.Student.objects.values_list("code", "name"))
        rows = [
            models.Student(
                code=s.id,
                name=s.name or names.get(s.id, ""),
                course_id=self.courses[self.own_cohorts[s.id].course],
                **from_solver(models.Student, s),
            )
            for s in given
        ]
        fields = ["name", "course", "curriculum", "status", *names_in_a_problem(models.Student)]
        pks = bulk.upsert(models.Student, rows, fields)
        correct_accounts(models.Student, (s.id for s in given), "name")
        bulk.set_links(models.Student.also_owed, {pks[s.id]: self._pks(s.owed) for s in given})
        for batch in bulk.batches(pks[s.id] for s in given):
            models.HistoryEntry.objects.filter(student__in=batch).delete()
        failed, passed = Outcome.FAILED.value, Outcome.PASSED.value
        history = (
            (pks[s.id], self.disciplines[code], failed if code in s.owed else passed)
            for s in given
            for code in sorted(s.taken)
        )
        bulk.insert_rows(models.HistoryEntry, ("student_id", "discipline_id", "outcome"), history)
        models.Enrolment.objects.bulk_create(
            (
                models.Enrolment(
                    term=self.term,
                    student_id=pks[s.id],
                    cohort_id=self.cohorts[self.own_cohorts[s.id]],
                    closed_slots=self.all_slots & ~s.open_slots,
                    **from_solver(models.Enrolment, s),
                )
                for s in given
            ),
            bulk.BATCH,
        )
        models.GradeChoice.objects.bulk_create(
            c for s in given for c in self._choices(s, pks[s.id])
        )

    def _choices(self, student: Student, pk: int) -> Iterator[models.GradeChoice]:
        choice = partial(models.GradeChoice, term=self.term, student_id=pk)
        for row in map(self.offerings.get, sorted(student.locked)):
            if row:
                yield choice(kind="locked", offering=row, discipline_id=row.discipline_id)
        for kind in ("removed", "waived"):
            for discipline in self._pks(getattr(student, kind)):
                yield choice(kind=kind, discipline_id=discipline)


def _own_cohorts(problem: Problem) -> dict[str, Cohort]:
    """Each student's cohort. The file gives no course, so it is that of the offered cohorts with
    the student's period and group; failing that, the one that labels or histories point to."""
    offered = defaultdict(set)
    for cohort in problem.offerings_by_cohort:
        offered[cohort.period, cohort.group].add(cohort.course)
    courses = {discipline.course for discipline in problem.disciplines.values()}

    def course_of(student: Student) -> str:
        likely = offered.get((student.period, student.group), set())
        in_the_label = student.period.partition("-")[2]  # "ADM" in "3-ADM"
        if not likely and in_the_label and in_the_label in courses:
            likely = {in_the_label}
        if len(likely) == 1:
            return min(likely)
        known = problem.disciplines.keys() & (student.owed | student.taken)
        votes = Counter(problem.disciplines[key].course for key in known)
        return max(sorted(likely or votes), key=votes.__getitem__, default="")

    return {key: Cohort(course_of(s), s.period, s.group) for key, s in problem.students.items()}

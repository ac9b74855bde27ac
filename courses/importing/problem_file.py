"""A problem becomes a new term. Reading that term back gives the same problem."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from functools import partial
from typing import Any

from django.db import transaction

from courses import models
from courses.curriculum.elective_quotas import count_passed
from courses.curriculum.equivalences import Coverage
from courses.curriculum.prerequisites import set_alternatives
from courses.db import bulk
from courses.db.revisions_and_locks import data_changed, take_turn
from courses.importing.accounts import correct_accounts
from courses.models.plain_fields import from_solver, names_in_a_problem
from courses.models.times_and_breaks import Clock
from courses.records.terms_and_weeks import create_term
from solver.model import DEFAULT_WEIGHTS, Cohort, Offering, Problem, Student, period_number
from solver.text import InputError, gettext_noop

Outcome = models.HistoryEntry.Outcome


@transaction.atomic
def import_problem(
    problem: Problem, term_name: str, room_types: Mapping[str, str] | None = None
) -> models.Term:
    """Disciplines, professors, rooms and students that are already known are overwritten.
    `room_types` are those of the disciplines that the file does not offer: see `Parsed`."""
    take_turn()
    if models.Term.objects.filter(name=term_name).exists():
        taken = gettext_noop("A term named %(name)s already exists. Choose another name.")
        raise InputError("", taken, name=term_name)
    weights = asdict(problem.weights)
    if not problem.week.clock and weights["long_waits"] == DEFAULT_WEIGHTS.long_waits:
        del weights["long_waits"]  # invented times must not make waits long
    term = models.Term(name=term_name, comfort_weights=weights, **from_solver(models.Term, problem))
    create_term(term, Clock.of(problem.week), problem.disliked_slots)
    _Importer(problem, term, room_types or {}).run()
    data_changed()
    term.refresh_from_db()
    return term


class _Importer:
    """Each step stores one kind of record, and keeps its row numbers for the steps after it."""

    def __init__(self, problem: Problem, term: models.Term, room_types: Mapping[str, str]) -> None:
        self.room_types = room_types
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
        self._rooms()
        self._offerings()
        self._students()
        self._electives()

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
            *(d.replaces.union(*d.alternative_prerequisites) for d in known.values()),
            *(group.disciplines for s in problem.students.values() for group in s.electives),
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
        fields = ["name", "course", "period", "load", "described", "part_of"]
        fields += names_in_a_problem(models.Discipline)
        self.disciplines = bulk.upsert(models.Discipline, rows, fields)
        for name in ("prerequisites", "corequisites", "equivalents", "replaces"):
            links = {self.disciplines[k]: self._pks(getattr(d, name)) for k, d in known.items()}
            bulk.set_links(getattr(models.Discipline, name), links)
        set_alternatives(
            {
                self.disciplines[key]: map(
                    self._pks, sorted(d.alternative_prerequisites, key=sorted)
                )
                for key, d in known.items()
            }
        )
        for batch in bulk.batches(self._pks(frozenset(known))):
            models.Discipline.objects.filter(part_of__in=batch).update(part_of=None)
        for whole, parts in problem.parts.items():
            models.Discipline.objects.filter(code__in=parts).update(part_of=self.disciplines[whole])
        self._usual_values()

    def _usual_values(self) -> None:
        """Lessons and a type of room that all of a discipline's offerings share become its usual
        ones, unless another term offers it and would change with that."""
        offerings = defaultdict(list)
        for offering in self.problem.offerings.values():
            offerings[offering.discipline].append(offering)
        offered_before = set(models.Offering.objects.values_list("discipline", flat=True))
        self.usual = {row.code: row for row in models.Discipline.objects.all()}
        changed = []
        for code in self.problem.disciplines:
            row = self.usual[code]
            before = row.lessons, row.room_type
            if row.pk not in offered_before:
                lessons = {one.lessons for one in offerings[code] if not one.regime}
                room_types = {offering.room_type or "" for offering in offerings[code]}
                row.lessons = list(lessons.pop()) if len(lessons) == 1 else []
                row.room_type = room_types.pop() if len(room_types) == 1 else ""
                row.room_type = self.room_types.get(code, row.room_type)
            if (row.lessons, row.room_type) != before:
                changed.append(row)
        models.Discipline.objects.bulk_update(changed, ["lessons", "room_type"], bulk.BATCH)

    def _curricula(self) -> None:
        """The file has none. Each course gets one, of what it offers, to plan the next term by."""
        periods = defaultdict(list)
        for key in self.problem.offerings:
            discipline = self.problem.discipline_of(key)
            if discipline.part_of:
                continue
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
        self._link_professors(models.Professor.qualifications, {p.id: p.qualified for p in given})
        liked = {p.id: p.preferred_disciplines for p in given}
        self._link_professors(models.Professor.preferred_disciplines, liked)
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

    def _link_professors(self, relation: Any, given: dict[str, frozenset[str]]) -> None:
        """A file speaks only of its own disciplines. Other terms count on the links to the rest."""
        described = models.Discipline.objects.filter(described=True).values_list("code", "pk")
        others = {pk for code, pk in described if code not in self.problem.disciplines}
        stored, links = bulk.links_of(relation), {}
        for professor, codes in given.items():
            pk = self.professors[professor]
            links[pk] = others.intersection(stored.get(pk, ())).union(self._pks(codes))
        bulk.set_links(relation, links)

    def _rooms(self) -> None:
        """Rooms outlive terms, but this term must choose only among the file's, and no other term
        among those that the file brings."""
        problem, use = self.problem, models.RoomUse
        named = {offering.room for offering in problem.offerings.values() if offering.room}
        other_terms = list(models.Term.objects.exclude(pk=self.term.pk))
        self.rooms, uses = {}, []
        for name in [*problem.rooms, *sorted(named - problem.rooms.keys())]:
            record = problem.room(name)
            values = from_solver(models.Room, record)
            room, is_new = models.Room.objects.update_or_create(values, name=name)
            self.rooms[name] = room
            if name in problem.rooms:
                closed = self.all_slots & ~record.open_slots
                uses.append(use(term=self.term, room=room, closed_slots=closed))
                if is_new:
                    uses += (use(term=term, room=room, withdrawn=True) for term in other_terms)
        for room in models.Room.objects.exclude(type="", capacity=None):
            if room.name not in self.rooms:
                uses.append(use(term=self.term, room=room, withdrawn=True))
        use.objects.bulk_create(uses, bulk.BATCH)

    def _exceptions(self, offering: Offering) -> dict[str, Any]:
        """Where an offering departs from what is usual for its discipline."""
        usual = self.usual[offering.discipline]
        own = {"lessons": list(offering.lessons), "room_type": offering.room_type or ""}
        usual_lessons = list(usual.lessons_under(offering.regime))
        as_usual = {"lessons": usual_lessons, "room_type": usual.room_type}
        return {name: value for name, value in own.items() if value != as_usual[name]}

    def _offerings(self) -> None:
        given = list(self.problem.offerings.values())
        rows = models.Offering.objects.bulk_create(
            models.Offering(
                term=self.term,
                file_id=o.id,
                discipline_id=self.disciplines[o.discipline],
                cohort_id=self.cohorts[o.cohorts[0]],
                room=self.rooms.get(o.room or ""),
                closed_slots=self.all_slots & ~o.open_slots,
                pinned_slots=o.pinned_slots,
                pinned_professor_id=self.professors.get(o.pinned_professor or ""),
                **from_solver(models.Offering, o),
                **self._exceptions(o),
            )
            for o in given
        )
        self.offerings = {row.file_id: row for row in rows}
        guests = {
            row.pk: [self.cohorts[c] for c in o.cohorts[1:]]
            for row, o in zip(rows, given, strict=True)
        }
        bulk.set_links(models.Offering.joint_cohorts, guests)
        teams = {
            self.offerings[o.id].pk: map(self.professors.__getitem__, o.pinned_team) for o in given
        }
        bulk.set_links(models.Offering.pinned_team, teams)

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
        pks = self.students = bulk.upsert(models.Student, rows, fields)
        correct_accounts(models.Student, (s.id for s in given), "name")
        bulk.set_links(models.Student.also_owed, {pks[s.id]: self._pks(s.owed) for s in given})
        for batch in bulk.batches(pks[s.id] for s in given):
            models.HistoryEntry.objects.filter(student__in=batch).delete()
            models.EarlierOutcome.objects.filter(student__in=batch).delete()
            models.ElectiveGroup.objects.filter(student__in=batch).delete()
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

    def _electives(self) -> None:
        """The file gives the quota that is left. What is stored also counts the passes so far, so
        that the quota goes on following the history."""
        coverage, rows, members = Coverage(), [], []
        for student in self.problem.students.values():
            for number, (codes, left) in enumerate(student.electives, 1):
                members.append(self._pks(codes))
                passed = count_passed(
                    members[-1], self._pks(student.taken - student.owed), coverage
                )
                rows.append(
                    models.ElectiveGroup(
                        student_id=self.students[student.id],
                        name=str(number),
                        required=left + passed,
                    )
                )
        models.ElectiveGroup.objects.bulk_create(rows, bulk.BATCH)
        links = {row.pk: pks for row, pks in zip(rows, members, strict=True)}
        bulk.set_links(models.ElectiveGroup.disciplines, links)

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

"""The classes that a plan may add: special classes, and further sections of full ones."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count
from math import ceil

from courses import models
from courses.display.full_tiny_empty import is_full
from courses.planning.candidates.candidate import Candidate, Kind
from courses.planning.candidates.demand import (
    SPECIAL_GROUP,
    AlikeStudents,
    headcount,
    hired_for,
    is_made_up,
)
from courses.problem.term_data import TermData
from solver.diagnosis import ready_for
from solver.model import (
    Cohort,
    Offering,
    Problem,
    as_needed,
    eligible,
    expected_sizes,
    title_of,
    with_parts,
)
from solver.text import plain_name


class NewClasses:
    """Proposes new classes for some courses of a term."""

    def __init__(
        self, data: TermData, groups: list[AlikeStudents], courses: Collection[int], smallest: int
    ) -> None:
        self._data, self._problem = data, data.problem
        self._groups, self._courses, self._smallest = groups, courses, smallest
        own = models.Discipline.objects.filter(course__in=courses, described=True)
        self._rows = {row.code: row for row in own.only("code", "lessons", "room_type", "load")}
        offerings = data.problem.offerings.values()
        self._offered = {offering.discipline for offering in offerings}
        self._offered_names = {_name_and_load(self._problem, code) for code in self._offered}
        self._taken = {(offering.cohorts[0], offering.discipline) for offering in offerings}
        self._real_cohorts = {group.cohort.pk for group in groups}

    def special_classes(self) -> Iterator[Candidate]:
        """A candidate for each discipline and shift in which enough students need a class."""
        for its_class, needing in sorted(self._unserved().items()):
            for shift, groups in self._by_shift(its_class, needing):
                if candidate := self._special_class(its_class, shift, groups):
                    yield candidate

    def _unserved(self) -> dict[str, list[AlikeStudents]]:
        """By equivalence class: those who have it overdue, since its regular class may clash with
        their own, and those who have it due with no class in their shift. A class that may stay
        closed is a candidate already."""
        problem, found = self._problem, defaultdict(list)
        may_close = (one.discipline for one in problem.offerings.values() if one.optional)
        optional = problem.coverage.classes_of(may_close)
        for group in self._groups:
            if group.cohort.course_id in self._courses:
                overdue = problem.coverage.classes_of(group.overdue) - optional
                for its_class in problem.coverage.classes_of(group.needs):
                    if its_class in overdue or not self._is_served(group, its_class):
                        found[its_class].append(group)
        return found

    def _is_served(self, group: AlikeStudents, its_class: str) -> bool:
        problem, options = self._problem, eligible(self._problem, group.sample)
        return any(
            key in options and problem.fits(key, problem.offerings[key].open_slots & group.shift)
            for key in problem.offerings_covering.get(its_class, ())
        )

    def _owed(self, its_class: str, groups: list[AlikeStudents]) -> set[str]:
        needs = set().union(*(group.needs for group in groups))
        return {code for code in needs if self._problem.equivalence_class(code) == its_class}

    def _by_shift(
        self, its_class: str, groups: list[AlikeStudents]
    ) -> Iterator[tuple[int, list[AlikeStudents]]]:
        """Divide the groups among shifts. The fullest is first, and takes all who can come."""
        problem = self._problem
        slots = max(problem.disciplines[code].slot_count for code in self._owed(its_class, groups))
        while headcount(groups) >= self._smallest:
            shifts: Counter[int] = Counter()
            for group in groups:
                shifts[group.shift] += group.count
            shift = max(shifts, key=lambda one: (shifts[one], one))
            meeting = {one for one in shifts if problem.week.holds(one & shift, slots)}
            yield shift, [group for group in groups if group.shift in meeting]
            groups = [group for group in groups if group.shift not in meeting | {shift}]

    def _special_class(
        self, its_class: str, shift: int, groups: list[AlikeStudents]
    ) -> Candidate | None:
        """A special class for these students, or None if too few would gain. Of equivalent
        disciplines it teaches the one that the most are ready for."""
        problem = self._problem
        regular = problem.offerings_covering.get(its_class, ())
        codes = self._owed(its_class, groups) | {problem.offerings[k].discipline for k in regular}
        # A longer equivalent would gain hours only by teaching the same thing for longer.
        longest = max(map(problem.load, regular), default=None)
        choices = frozenset(
            code
            for code in codes & self._rows.keys()
            if longest is None or problem.disciplines[code].load <= longest
        )
        takers = defaultdict(list)
        for group in groups:
            owes_all = choices <= group.needs
            for code in choices if owes_all else ready_for(problem, group.sample, choices):
                takers[code].append(group)
        if not takers:
            return None
        code = max(takers, key=lambda c: (headcount(takers[c]), bool(hired_for(problem, c)), c))
        have_time = headcount(one for one in takers[code] if self._has_time(one, code))
        if (have_time if regular else headcount(takers[code])) < self._smallest:
            return None
        return replace(self._special_for(code, shift, takers[code]), have_time=have_time)

    def _has_time(self, group: AlikeStudents, code: str) -> bool:
        """Whether a group has time for a discipline beside one class of each other discipline that
        they could take, electives apart."""
        problem, student = self._problem, group.sample
        electives = (key for quota in student.electives for key in quota.disciplines)
        aside = problem.coverage.classes_of([code, *electives])
        others = {
            conditions.settles: key
            for key, conditions in eligible(problem, student).items()
            if aside.isdisjoint(conditions.settles)
            and (problem.offerings[key].open_slots & group.shift)
        }
        return group.has_time_for(problem, problem.disciplines[code], others.values())

    def _special_for(self, code: str, shift: int, groups: list[AlikeStudents]) -> Candidate:
        problem, its_class = self._problem, self._problem.equivalence_class(code)
        home = max(groups, key=lambda group: group.count).cohort
        discipline = problem.disciplines[code]
        cohort = self._cohort_for(discipline.course, discipline.period, code)
        key = f"special-{self._data.discipline_pks[code]}-{cohort.group}"
        whole = self._offering(f"{key}-0", code, cohort, shift, home)
        students = min(headcount(groups), self._seats(whole) or headcount(groups))
        adds = [whole]
        for n, part in enumerate(with_parts(problem, discipline)[1:], 1):
            adds += self._part_classes(
                self._offering(f"{key}-{n}", part.id, cohort, shift, home), students
            )
        late = (one for one in groups if its_class in map(problem.equivalence_class, one.overdue))
        is_offered = its_class in problem.offerings_covering
        seats = min(filter(None, map(self._seats, adds)), default=headcount(groups))
        weights = (problem.students[student].weight for one in groups for student in one.codes)
        return replace(
            self._candidate(key, Kind.SPECIAL, tuple(adds), headcount(groups)),
            overdue=headcount(late),
            is_offered=is_offered,
            has_namesake=not is_offered and _name_and_load(problem, code) in self._offered_names,
            undivided=sum(weight for weight in weights if weight > seats),
        )

    def _part_classes(self, part: Offering, students: int) -> list[Offering]:
        """As many classes of a part as its students need: 16 in a laboratory of 8 make two
        subgroups. Each takes no more than the part's regular classes do."""
        offerings = self._problem.offerings.values()
        regular = [one.capacity for one in offerings if one.discipline == part.discipline]
        if regular and all(regular):
            part = replace(part, capacity=max(filter(None, regular)))
        classes = ceil(students / (self._seats(part) or students))
        if classes == 1:
            return [part]
        return [
            replace(part, id=part.id if n == 1 else f"{part.id}-{n}", subgroup=f"G{n}")
            for n in range(1, classes + 1)
        ]

    def _seats(self, offering: Offering) -> int | None:
        """The seats of a class that the term does not have yet, in its largest room."""
        return replace(self._problem, offerings={offering.id: offering}).most_seats(offering.id)

    def _offering(
        self, key: str, code: str, cohort: Cohort, shift: int, home: models.Cohort
    ) -> Offering:
        """A new class, in a room of its discipline's type or else of its students' home room's."""
        row, slots = self._rows.get(code), self._problem.disciplines[code].slot_count
        usual_type = home.home_room.type if home.home_room else ""
        if usual_type not in self._problem.rooms_by_type:
            usual_type = ""
        return Offering(
            id=f"+{key}",
            discipline=code,
            cohorts=(cohort,),
            open_slots=shift,
            lessons=tuple(row.lessons) if row and sum(row.lessons) == slots else (),
            room_type=(row and row.room_type) or usual_type or None,
        )

    def further_sections(self) -> Iterator[Candidate]:
        """A candidate for each class with too few seats for those who have it due or overdue."""
        problem, data = self._problem, self._data
        full = {
            key: seats
            for key, size in expected_sizes(problem).items()
            if (seats := problem.most_seats(key)) and is_full(size, seats)
            if data.course_of(key) in self._courses and seats >= self._smallest
        }
        if not full:
            return
        wanting = expected_sizes(as_needed(problem))
        alike = defaultdict(list)
        for key in sorted(full):
            offering = problem.offerings[key]
            alike[offering.discipline, offering.cohorts[0][:2], offering.open_slots].append(key)
        for keys in alike.values():
            if (unseated := sum(wanting[key] - full[key] for key in keys)) > 0:
                name = f"section-{data.offerings[keys[0]].uid}"
                yield self._candidate(name, Kind.SECTION, (self._section(name, keys[0]),), unseated)

    def _section(self, name: str, key: str) -> Offering:
        """Another section of a class. It is not in the cohort's own room, which is seldom free."""
        problem = self._problem
        offering, row = problem.offerings[key], self._data.offerings[key]
        room_type, room = offering.room_type, None
        if offering.room and not room_type:
            room_type = problem.room(offering.room).type or None
            room = offering.room if row.room and not room_type else None
        host = self._data.cohorts[offering.cohorts[0]]
        return Offering(
            id=f"+{name}",
            discipline=offering.discipline,
            cohorts=(self._cohort_for(host.course.code, host.period, offering.discipline),),
            open_slots=offering.open_slots,
            capacity=offering.capacity if room_type or room else problem.most_seats(key),
            room=room,
            room_type=room_type,
            professor_count=offering.professor_count,
            lessons=offering.lessons,
            regime=offering.regime,
        )

    def _cohort_for(self, course: str, period: int, discipline: str) -> Cohort:
        """The first of ESP, ESP2 and so on that is no real cohort and lacks the discipline."""
        for number in count(1):
            group = f"{SPECIAL_GROUP}{number if number > 1 else ''}"
            cohort = Cohort(course, f"{period}-{course}", group)
            row = self._data.cohorts.get(cohort)
            is_real = row and (not is_made_up(row) or row.pk in self._real_cohorts)
            if not is_real and (cohort, discipline) not in self._taken:
                break
        self._taken.add((cohort, discipline))
        return cohort

    def _candidate(
        self, key: str, kind: Kind, adds: tuple[Offering, ...], students: int
    ) -> Candidate:
        problem, code = self._problem, adds[0].discipline
        hours = (problem.disciplines[one.discipline].load * one.professor_count for one in adds)
        return Candidate(
            key=key,
            kind=kind,
            discipline=code,
            name=title_of(problem, code),
            cohorts=(str(adds[0].cohorts[0]),),
            students=students,
            teaching_hours=sum(hours),
            professors=tuple(map(problem.professor_name, hired_for(problem, code))),
            takes_any_professor=code not in self._offered,
            adds=adds,
        )


def _name_and_load(problem: Problem, code: str) -> tuple[str, int]:
    return plain_name(problem.disciplines[code].name), problem.disciplines[code].load

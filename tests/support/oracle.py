"""The rules once more, by brute force, straight from a problem file's JSON.

It imports nothing from the solver, so that a mistake there cannot hide by being made twice. A slot
is a (day, n) pair, and a timetable maps each offering's id to a `Class`.
"""

from collections import Counter, defaultdict
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

TERM = range(1, 9)
"""The numbers of a short term's weeks."""
EVERY_WEEK = frozenset(TERM)
WEEKS = {
    (None, None): EVERY_WEEK,
    ("quinzenal", 1): frozenset(TERM[::2]),
    ("quinzenal", 2): frozenset(TERM[1::2]),
    ("bimestral", 1): frozenset(TERM[:4]),
    ("bimestral", 2): frozenset(TERM[4:]),
}


class Class(NamedTuple):
    lessons: frozenset
    """Each is a tuple of slots."""
    professors: frozenset
    room: str | None
    weeks: frozenset = EVERY_WEEK

    def meets(self, other):
        return bool(self.weeks & other.weeks and self.slots & other.slots)

    @property
    def slots(self):
        return frozenset(slot for lesson in self.lessons for slot in lesson)


class Plan(NamedTuple):
    hours: int
    teaching_hours: int
    own_cohort: int


def subsets(items):
    return (some for size in range(len(items) + 1) for some in combinations(items, size))


def is_open(record, slots):
    table = record.get("disponibilidade")
    return table is None or all(table[n][day] for day, n in slots)


def is_within(count, limit):
    return limit is None or count <= limit


def minutes(time):
    return 60 * int(time[:2]) + int(time[3:])


class College:
    """A document's records, by id."""

    def __init__(self, document):
        self.document, self.week = document, document["semana"]
        records = {record["id"]: record for record in document["disciplinas"]}
        self.disciplines = {key: r for key, r in records.items() if "disciplina" not in r}
        self.offerings = {key: r for key, r in records.items() if r.get("ofertada", True)}
        self.professors = {record["id"]: record for record in document["professores"]}
        self.students = {record["id"]: record for record in document["alunoperfis"]}
        self.rooms = {record["id"]: record for record in document.get("salas", [])}

    def discipline_of(self, offering):
        return self.disciplines[self.offerings[offering].get("disciplina", offering)]

    def load(self, offering):
        return self.discipline_of(offering)["carga"]

    def teaching_hours(self, timetable):
        return sum(self.load(key) * self.offerings[key].get("docentes", 1) for key in timetable)

    def cohorts(self, offering):
        record = self.offerings[offering]
        attending = [record, *record.get("turmasConjuntas", [])]
        return {(one["curso"], one["periodo"], one["turma"]) for one in attending}


class Timetables(College):
    """The hard rules."""

    def lessons_of_length(self, length):
        barriers = set(self.week.get("turnos", []))
        if length == 2:
            barriers |= set(self.week["intervalos"])
        return [
            tuple((day, n) for n in range(start, start + length))
            for day in range(self.week["dias"])
            for start in range(self.week["horarios"] - length + 1)
            if barriers.isdisjoint(range(start + 1, start + length))
        ]

    def slot_count(self, offering):
        hours = self.load(offering) - self.discipline_of(offering).get("cargaSemHorario", 0)
        return 2 * hours if "regime" in self.offerings[offering] else hours

    def weeks_for(self, offering):
        its_regime = self.offerings[offering].get("regime")
        return [weeks for (regime, _), weeks in WEEKS.items() if regime == its_regime]

    def shapes(self, offering):
        """Every way to lay out its lessons in the week, one for each set of slots."""
        stated, count = self.offerings[offering].get("aulas"), self.slot_count(offering)
        lengths = stated or [2] * (count // 2) + [1] * (count % 2)
        found = {}
        for lessons in product(*map(self.lessons_of_length, lengths)):
            slots = frozenset(slot for lesson in lessons for slot in lesson)
            days = {day for day, _ in slots}
            if len(slots) == count and (not stated or len(days) == len(lessons)):
                found.setdefault(slots, frozenset(lessons))
        return list(found.values())

    def teams(self, offering):
        taught = self.discipline_of(offering)["id"]
        qualified = [key for key, one in self.professors.items() if taught in one["competencias"]]
        size = self.offerings[offering].get("docentes", 1)
        return [frozenset(team) for team in combinations(qualified, size)]

    def rooms_for(self, offering):
        record = self.offerings[offering]
        if not self.slot_count(offering):
            return [None]
        if "tipoSala" in record and "sala" not in record:
            return [key for key, room in self.rooms.items() if room["tipo"] == record["tipoSala"]]
        return [record.get("sala")]

    def conceivable(self, offering):
        """The classes of the right shape, professors and room, whatever else they break."""
        choices = self.shapes(offering), self.teams(offering), self.rooms_for(offering)
        return [Class(*choice) for choice in product(*choices, self.weeks_for(offering))]

    def keeps_its_own_rules(self, offering, held):
        record = self.offerings[offering]
        pinned = {*record.get("professoresFixos", []), record.get("professorFixo")} - {None}
        others = [self.rooms.get(held.room, {}), *map(self.professors.get, held.professors)]
        return (
            pinned <= held.professors
            and ("metade" not in record or held.weeks == WEEKS[record["regime"], record["metade"]])
            and set(map(tuple, record.get("horariosFixos", []))) <= held.slots
            and all(is_open(one, held.slots) for one in (record, *others))
        )

    def may_meet_at_once(self, one, other, timetable):
        first, second = timetable[one], timetable[other]
        if first.professors & second.professors or (first.room and first.room == second.room):
            return False
        halves = {self.offerings[key].get("subturma") for key in (one, other)}
        are_apart = len(halves) == 2 and None not in halves
        return are_apart or self.cohorts(one).isdisjoint(self.cohorts(other))

    def suits_professor(self, key, timetable):
        professor = self.professors[key]
        theirs = [offering for offering, held in timetable.items() if key in held.professors]
        weeks = {tuple(one for one in theirs if n in timetable[one].weeks) for n in TERM}
        return is_within(sum(map(self.load, theirs)), professor.get("creditoMaximo")) and all(
            self.suits_in_a_week(professor, map(timetable.get, week)) for week in weeks
        )

    def suits_in_a_week(self, professor, classes):
        by_day = defaultdict(list)
        for held in classes:
            for day, n in held.slots:
                by_day[day].append(n)
        return (
            is_within(len(by_day), professor.get("maxDias"))
            and all(is_within(len(slots), professor.get("maxPorDia")) for slots in by_day.values())
            and all(
                self.is_rest_enough(max(slots), min(by_day[day + 1]))
                for day, slots in by_day.items()
                if day + 1 in by_day
            )
        )

    def is_rest_enough(self, last, first):
        if "descanso" not in self.week:
            return True
        leaves, returns = self.week["relogio"][last][1], self.week["relogio"][first][0]
        return 24 * 60 - minutes(leaves) + minutes(returns) >= 60 * self.week["descanso"]

    def fits_beside_the_rest(self, offering, timetable):
        held = timetable[offering]
        return all(
            not held.meets(theirs) or self.may_meet_at_once(offering, other, timetable)
            for other, theirs in timetable.items()
            if other != offering
        ) and all(self.suits_professor(key, timetable) for key in held.professors)

    def is_affordable(self, timetable):
        return is_within(self.teaching_hours(timetable), self.document.get("orcamento"))

    def is_legal(self, timetable):
        closed = self.offerings.keys() - timetable.keys()
        return (
            all(self.offerings[key].get("opcional") for key in closed)
            and self.is_affordable(timetable)
            and all(
                held.slots in {Class(shape, frozenset(), None).slots for shape in self.shapes(key)}
                and held.professors in self.teams(key)
                and held.room in self.rooms_for(key)
                and held.weeks in self.weeks_for(key)
                and self.keeps_its_own_rules(key, held)
                and self.fits_beside_the_rest(key, timetable)
                for key, held in timetable.items()
            )
        )

    def all_legal(self):
        alone = {
            key: [held for held in self.conceivable(key) if self.keeps_its_own_rules(key, held)]
            for key in self.offerings
        }

        def extend(timetable, keys):
            if not self.is_affordable(timetable):
                return
            if not keys:
                yield timetable
                return
            if self.offerings[keys[0]].get("opcional"):
                yield from extend(timetable, keys[1:])
            for held in alone[keys[0]]:
                longer = timetable | {keys[0]: held}
                if self.fits_beside_the_rest(keys[0], longer):
                    yield from extend(longer, keys[1:])

        return extend({}, sorted(alone, key=lambda key: len(alone[key])))


class Grades(College):
    """The rules of a grade, and the objective."""

    def __init__(self, document):
        super().__init__(document)
        self.class_of = cache(self._class_of)
        self.wanted = cache(self._wanted)
        self.timeless_grades = cache(self._timeless_grades)

    def _class_of(self, discipline):
        members = {discipline}
        for _ in self.disciplines:
            for key, record in self.disciplines.items():
                linked = {key, *record.get("equivalentes", [])}
                if linked & members:
                    members |= linked
        return frozenset(members)

    def covered_by(self, disciplines):
        members = {member for key in disciplines for member in self.class_of(key)}
        replaced = {old for key in members for old in self.disciplines[key].get("substitui", [])}
        return set(map(self.class_of, members | replaced))

    def parts_of(self, whole):
        return [key for key, record in self.disciplines.items() if record.get("parteDe") == whole]

    def passes(self, student):
        return set(self.students[student]["cursadas"]) - set(self.students[student]["restantes"])

    def is_ready(self, student, key):
        record, discipline = self.students[student], self.disciplines[key]
        if record["periodo"] < discipline.get("periodominimo", 0):
            return False
        if self.class_of(key) in map(self.class_of, record.get("semPrerequisitos", [])):
            return True
        passed = self.covered_by(self.passes(student))
        earned = [one for whole in self.passes(student) for one in (whole, *self.parts_of(whole))]
        hours = sum(self.disciplines[one]["carga"] for one in earned)
        entries = [e if isinstance(e, list) else [e] for e in discipline.get("prerequisitos", [])]
        return hours >= discipline.get("horasMinimas", 0) and all(
            any(self.class_of(one) in passed for one in entry) for entry in entries
        )

    def _wanted(self, student):
        """Each class that the student wants, with the earliest period in which they owe it."""
        record, found = self.students[student], {}
        unwanted = self.covered_by(self.passes(student))
        unwanted.update(map(self.class_of, record.get("removidas", [])))
        for key in record["restantes"]:
            period, its_class = self.disciplines[key]["periodo"], self.class_of(key)
            is_near = is_within(period - record["periodo"], self.document.get("adiantamento"))
            if is_near and its_class not in unwanted and self.is_ready(student, key):
                found[its_class] = min(period, found.get(its_class, period))
        return found

    def settled_by(self, student, offering):
        return self.covered_by([self.discipline_of(offering)["id"]]) & self.wanted(student).keys()

    def may_take(self, student, offering):
        """For an offering that is no part."""
        key = self.discipline_of(offering)["id"]
        return (
            self.class_of(key) not in self.covered_by(self.passes(student))
            and bool(self.settled_by(student, offering))
            and self.is_ready(student, key)
        )

    def _timeless_grades(self, student):
        """Those that would be legal if no class had a time, and seats were plenty."""
        takeable = [
            key
            for key in sorted(self.offerings)
            if "parteDe" in self.discipline_of(key) or self.may_take(student, key)
        ]
        return [grade for grade in subsets(takeable) if self._holds_together(student, grade)]

    def _holds_together(self, student, grade):
        record, disciplines = self.students[student], list(map(self.discipline_of, grade))
        wholes = [one["id"] for one in disciplines if "parteDe" not in one]
        parts = [one["id"] for one in disciplines if "parteDe" in one]
        beside = self.covered_by([*record["cursadas"], *wholes])
        corequisites = [key for one in disciplines for key in one.get("corequisitos", [])]
        settled = [one for offering in grade for one in self.settled_by(student, offering)]
        return (
            sorted(parts) == sorted(part for whole in wholes for part in self.parts_of(whole))
            and beside.issuperset(map(self.class_of, corequisites))
            and len(settled) == len(set(settled))
            and is_within(sum(map(self.load, grade)), record.get("creditoMaximo"))
            and all(
                len(set(map(self.class_of, group["disciplinas"])) & set(settled))
                <= group["quantas"]
                for group in record.get("optativas", [])
            )
        )

    def legal_grades(self, student, timetable):
        """Whatever the seats."""
        slots = {key: held.slots for key, held in timetable.items()}
        return [
            grade
            for grade in self.timeless_grades(student)
            if all(key in slots and is_open(self.students[student], slots[key]) for key in grade)
            and not any(
                timetable[one].meets(timetable[other]) for one, other in combinations(grade, 2)
            )
        ]

    def seats(self, offering, timetable):
        records = self.offerings[offering], self.rooms.get(timetable[offering].room, {})
        return min((one["capacidade"] for one in records if "capacidade" in one), default=None)

    def has_seats_for(self, grades, timetable):
        taken = Counter()
        for student, grade in grades.items():
            taken.update(dict.fromkeys(grade, self.students[student]["peso"]))
        return all(self.suits(key, taken[key], timetable) for key in timetable)

    def fewest_students(self, offering):
        record = self.offerings[offering]
        return record.get("minimoAlunos", 0) if record.get("opcional") else 0

    def suits(self, offering, students, timetable):
        is_enough = students >= self.fewest_students(offering)
        return is_enough and is_within(students, self.seats(offering, timetable))

    def worth(self, student, grade):
        """Hours, and classes taken with the student's own cohort."""
        record = self.students[student]
        own = record["periodo"], record["turma"]
        at_home = sum(any(cohort[1:] == own for cohort in self.cohorts(key)) for key in grade)
        return record["peso"] * sum(map(self.load, grade)), record["peso"] * at_home

    def lateness(self, student, grade):
        """The sum of load times the period in which it is owed. A part goes by its whole."""
        total = 0
        for key in grade:
            whole = self.discipline_of(key).get("parteDe", self.discipline_of(key)["id"])
            settled = self.covered_by([whole]) & self.wanted(student).keys()
            total += self.load(key) * min(self.wanted(student)[one] for one in settled)
        return total

    def best_worth(self, timetable):
        """Of all the students together, or None if no grades bring every class up to its minimum.
        It keeps the best way to reach each size of the classes that have limits."""
        seats = {key: self.seats(key, timetable) for key in timetable}
        limited = [key for key in timetable if seats[key] is not None or self.fewest_students(key)]
        best = {(0,) * len(limited): (0, 0)}
        for student, record in self.students.items():
            before, best = best, {}
            for grade in self.legal_grades(student, timetable):
                more_hours, more_own = self.worth(student, grade)
                added = [record["peso"] * (key in grade) for key in limited]
                for sizes, (hours, own) in before.items():
                    grown = tuple(map(sum, zip(sizes, added, strict=True)))
                    if all(map(is_within, grown, map(seats.get, limited))):
                        worth = hours + more_hours, own + more_own
                        best[grown] = max(worth, best.get(grown, worth))
        fewest = list(map(self.fewest_students, limited))
        filled = (worth for sizes, worth in best.items() if all(map(is_within, fewest, sizes)))
        return max(filled, default=None)

    def optimum(self, timetables):
        """The best hours and own cohort of any of them, or None if there are none."""
        plan = self.best_plan(timetables)
        return plan and (plan.hours, plan.own_cohort)

    def best_plan(self, timetables):
        different = {self._as_students_see_it(timetable): timetable for timetable in timetables}
        plans = [
            Plan(worth[0], self.teaching_hours(timetable), worth[1])
            for timetable in different.values()
            if (worth := self.best_worth(timetable))
        ]
        return max(plans, key=lambda p: (p.hours, -p.teaching_hours, p.own_cohort), default=None)

    def _as_students_see_it(self, timetable):
        keys = tuple(sorted(timetable))
        slots = [timetable[key].slots for key in keys]
        return (
            keys,
            tuple(timetable[one].meets(timetable[other]) for one, other in combinations(keys, 2)),
            tuple(is_open(student, held) for student in self.students.values() for held in slots),
            tuple(self.seats(key, timetable) for key in keys),
        )

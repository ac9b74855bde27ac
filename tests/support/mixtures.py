"""Tiny random colleges that mix all the rules, as problem files, and the way between the solver's
timetables and the oracle's."""

import random

from solver.model import Lesson
from tests.support.oracle import WEEKS as WEEKS_OF_HALF
from tests.support.oracle import Class
from tests.support.problems import discipline, professor, student

MORNING = [["07:30", "08:20"], ["08:20", "09:10"], ["09:30", "10:20"]]
EVENING = [["20:00", "20:50"], ["21:00", "21:50"], ["21:50", "22:40"]]
WEEKS = [
    {"dias": 2, "horarios": 4, "intervalos": [2]},
    {"dias": 2, "horarios": 3, "intervalos": []},
    {"dias": 3, "horarios": 2, "intervalos": []},
    {"dias": 2, "horarios": 4, "intervalos": [1], "turnos": [3]},
    {
        "dias": 2,
        "horarios": 4,
        "intervalos": [],
        "turnos": [2],
        "relogio": MORNING[:2] + EVENING[1:],
        "descanso": 11,
    },
    {
        "dias": 2,
        "horarios": 4,
        "intervalos": [],
        "turnos": [3],
        "relogio": MORNING + EVENING[2:],
        "descanso": 10,
    },
]
SHAPES = {1: [[1]], 2: [[2], [1, 1]], 3: [[3], [2, 1]], 4: [[2, 2], [3, 1]]}


def mixture(seed, offerings=3, professors=3, students=4, seats=False, weeks=WEEKS):
    """Beside `offerings`, it has two disciplines that are not offered, and may have parts and
    second sections. With `seats`, classes and rooms are small. Many of these are impossible."""
    return _Mixer(random.Random(seed), weeks, offerings, seats).document(professors, students)


def plan_mixture(seed, minimums=True, **size):
    """A mixture in which most offerings are optional, and which most often has a budget."""
    document, dice = mixture(seed, **size), random.Random(-seed)
    offered = [record for record in document["disciplinas"] if record.get("ofertada", True)]
    for record in offered:
        record["opcional"] = dice.random() < 0.8
        if minimums and dice.random() < 0.4:
            record["minimoAlunos"] = dice.randint(1, 4)
    if dice.random() < 0.7:
        document["orcamento"] = dice.randint(2, sum(record["carga"] for record in offered) + 1)
    return document


def halves_mixture(seed, **size):
    """A mixture in which most of the short classes meet in half of the weeks, mostly of one
    regime."""
    document, dice = mixture(seed, **size), random.Random(-seed)
    records = {record["id"]: record for record in document["disciplinas"]}
    regimes = dice.sample(["quinzenal", "bimestral"], 2)
    for record in records.values():
        taught = records[record.get("disciplina", record["id"])]
        hours = taught["carga"] - taught.get("cargaSemHorario", 0)
        if record.get("ofertada", True) and hours <= 2 and dice.random() < 0.85:
            record["regime"] = regimes[dice.random() < 0.25]
            if "aulas" in record:
                record["aulas"] = [2] * hours
            if dice.random() < 0.2:
                record["metade"] = dice.randint(1, 2)
    return document


def any_mixture(seed, **size):
    """One in three has classes that meet in half of the weeks."""
    return (mixture if seed % 3 else halves_mixture)(seed, **size)


class _Mixer:
    def __init__(self, dice, weeks, offerings, seats):
        self.dice, self.week, self.seats = dice, dice.choice(weeks), seats
        self.keys = [f"D{n}" for n in range(offerings + 2)]
        self.offered = self.keys[:offerings]

    def chance(self, share):
        return self.dice.random() < share

    def sometimes(self, **choices):
        """Each key comes with its chance and its value."""
        return {key: value for key, (share, value) in choices.items() if self.chance(share)}

    def some(self, share, among):
        return [key for key in among if self.chance(share)]

    def table(self, share):
        days, slots = self.week["dias"], self.week["horarios"]
        return [[int(self.chance(share)) for _ in range(days)] for _ in range(slots)]

    def document(self, professor_count, student_count):
        disciplines = [self.discipline(key) for key in self.keys]
        for whole in self.some(0.15, disciplines):
            part = discipline(f"{whole['id']}P", self.dice.randint(1, 2), whole["periodo"])
            is_offered = whole["ofertada"] != self.chance(0.1)
            disciplines.append(part | {"parteDe": whole["id"], "ofertada": is_offered})
        staff = [self.professor(f"P{n}") for n in range(professor_count)]
        sections = []
        for record in disciplines:
            qualified = self.dice.sample(staff, self.dice.randint(1, 2))
            for one in qualified:
                one["competencias"].append(record["id"])
            if not record["ofertada"]:
                continue
            if self.chance(0.4 if "parteDe" in record else 0.1):
                section = discipline(f"{record['id']}B", record["carga"], record["periodo"])
                section |= {"disciplina": record["id"], "turma": self.dice.choice("AB")}
                sections.append(section | self.offering(record, qualified))
            record |= self.offering(record, qualified)
        return {
            "semana": self.week,
            "disciplinas": disciplines + sections,
            "professores": staff,
            "salas": [self.room(f"L{n}") for n in range(2)],
            "alunoperfis": [self.student(f"S{n}") for n in range(student_count)],
        } | self.sometimes(adiantamento=(0.25, self.dice.randint(0, 1)))

    def discipline(self, key):
        dice, others = self.dice, [other for other in self.keys if other != key]
        load = dice.choice([1, 2, 2, 2, 3, 4])
        prerequisites = dice.choice([[dice.choice(others)], [dice.sample(others, 2)]])
        return discipline(
            key, load, dice.randint(1, 3), ofertada=key in self.offered
        ) | self.sometimes(
            cargaSemHorario=(0.25, dice.randint(1, load)),
            prerequisitos=(0.2, prerequisites),
            corequisitos=(0.12, [dice.choice(others)]),
            equivalentes=(0.08, [dice.choice(others)]),
            substitui=(0.18, dice.sample(others, dice.randint(1, 2))),
            horasMinimas=(0.12, dice.randint(1, 6)),
            periodominimo=(0.06, 2),
        )

    def offering(self, record, qualified):
        dice, names = self.dice, [one["id"] for one in qualified]
        slots = record["carga"] - record.get("cargaSemHorario", 0)
        other_period = record["periodo"] % 3 + 1
        cell = [dice.randrange(self.week["dias"]), dice.randrange(self.week["horarios"])]
        return self.sometimes(
            aulas=(0.45 if slots else 0, dice.choice(SHAPES.get(slots, [[]]))),
            docentes=(0.35 if len(names) > 1 else 0, 2),
            professoresFixos=(0.08, dice.sample(names, dice.randint(1, len(names)))),
            professorFixo=(0.04, dice.choice(names)),
            horariosFixos=(0.07, [cell]),
            disponibilidade=(0.15, self.table(0.85)),
            tipoSala=(0.45, "laboratório"),
            sala=(0.1, dice.choice(["L0", "Quadra"])),
            subturma=(0.45, dice.choice(["G1", "G2"])),
            turmasConjuntas=(0.1, [{"curso": "ADM", "periodo": other_period, "turma": "A"}]),
            capacidade=(0.4 if self.seats else 0, dice.randint(1, 4)),
        )

    def professor(self, key):
        return professor(key, []) | self.sometimes(
            disponibilidade=(0.35, self.table(0.85)),
            creditoMaximo=(0.25, self.dice.randint(4, 8)),
            maxPorDia=(0.2, self.dice.randint(2, 4)),
            maxDias=(0.12, self.dice.randint(1, self.week["dias"])),
        )

    def room(self, key):
        return {"id": key, "tipo": "laboratório" if self.chance(0.85) else "sala"} | self.sometimes(
            disponibilidade=(0.35, self.table(0.8)),
            capacidade=(0.85 if self.seats else 0, self.dice.randint(1, 5)),
        )

    def student(self, key):
        dice = self.dice
        electives = {"disciplinas": dice.sample(self.keys, 3), "quantas": dice.choice([0, 1, 1, 2])}
        return student(
            key,
            self.some(0.75, self.keys),
            dice.randint(1, 3),
            turma=dice.choice("AAAB"),
            cursadas=self.some(0.4, self.keys),
            peso=dice.choice([1, 1, 2]),
        ) | self.sometimes(
            disponibilidade=(0.4, self.table(0.8)),
            creditoMaximo=(0.3, dice.randint(2, 6)),
            optativas=(0.35, [electives]),
            removidas=(0.08, [dice.choice(self.keys)]),
            semPrerequisitos=(0.1, [dice.choice(self.keys)]),
        )


def for_the_solver(problem, timetable):
    return {
        key: problem.place(
            key,
            [Lesson(problem.week.slot(*lesson[0]), len(lesson)) for lesson in held.lessons],
            sorted(held.professors),
            held.room,
            next(half for (_, half), weeks in WEEKS_OF_HALF.items() if weeks == held.weeks),
        )
        for key, held in timetable.items()
    }


def for_the_oracle(problem, timetable):
    return {
        key: Class(
            frozenset(tuple(problem.week.cells(lesson.slots)) for lesson in placement.lessons),
            frozenset(placement.professors),
            placement.room,
            WEEKS_OF_HALF[placement.regime, placement.half],
        )
        for key, placement in timetable.items()
    }

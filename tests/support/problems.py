"""Small problems, written as files are, and slow but obvious ways to solve them."""

import json
import random
from functools import cache
from itertools import combinations, product

from solver import Settings, solve
from solver.files import parse_problem
from solver.model import mask_of, slots_of
from solver.rules import check_timetable
from solver.rules.grade_rules import is_legal_grade


def discipline(key, load=2, period=1, **more):
    return {
        "id": key,
        "nome": f"Disciplina {key}",
        "curso": "ADM",
        "periodo": period,
        "turma": "A",
        "carga": load,
    } | more


def professor(key, teaches, **more):
    return {"id": key, "nome": f"Docente {key}", "competencias": list(teaches)} | more


def student(key, owes, period=1, **more):
    return {
        "id": key,
        "periodo": period,
        "turma": "A",
        "restantes": list(owes),
        "cursadas": [],
    } | more


def document(disciplines, professors=None, students=(), days=2, slots=4, breaks=(2,), **more):
    """With no professors given, each discipline has one of its own."""
    if professors is None:
        professors = [professor(f"P{d['id']}", [d["id"]]) for d in disciplines]
    week = {"dias": days, "horarios": slots, "intervalos": list(breaks)}
    return {
        "semana": week,
        "disciplinas": disciplines,
        "professores": professors,
        "alunoperfis": list(students),
    } | more


def parsed(data):
    return parse_problem(json.dumps(data).encode()).problem


def problem(*args, **options):
    return parsed(document(*args, **options))


def table(*open_slots, days=2, slots=4):
    return [[int(day * slots + n in open_slots) for day in range(days)] for n in range(slots)]


def placed(problem, **classes):
    """A timetable from `offering=(professor, mask of slots)`."""
    return {
        key: problem.place(key, problem.week.lessons(slots), [teacher])
        for key, (teacher, slots) in classes.items()
    }


def quick(problem, **options):
    """A run that does not depend on the machine's speed."""
    return solve(problem, Settings(**{"seconds": 120, "steps": 40_000, "threads": 1} | options))


def random_document(seed, offerings=6, days=3, students=6, seats=False, extras=True):
    dice = random.Random(seed)
    slots, breaks = dice.choice([(4, [2]), (4, [2]), (3, []), (5, [2])])
    keys = [f"D{n}" for n in range(offerings + 2)]

    def some(chance, among=keys):
        return [key for key in among if dice.random() < chance]

    def availability(chance):
        return [[int(dice.random() < chance) for _ in range(days)] for _ in range(slots)]

    disciplines = [
        discipline(
            key,
            dice.choice([1, 2, 2, 2, 3, 4]),
            1 + n % 3,
            ofertada=n < offerings,
            prerequisitos=some(0.05, keys[:n]),
            corequisitos=some(0.07),
            equivalentes=some(0.05),
            periodominimo=dice.choice([0, 0, 0, 2]),
            capacidade=dice.randint(1, 3) if seats else None,
        )
        for n, key in enumerate(keys)
    ]
    for record in disciplines if extras else ():
        if dice.random() < 0.15:
            record["sala"] = "Laboratório"
        if dice.random() < 0.1:
            record["turmasConjuntas"] = [{"curso": "DIR", "periodo": 1, "turma": "B"}]
    professors = [
        professor(
            f"P{n}",
            {*keys[n::3], *some(0.3)},
            disponibilidade=availability(0.92),
            creditoMaximo=dice.choice([None, 8]),
        )
        for n in range(3)
    ]
    people = [
        student(
            f"S{n}",
            some(0.75),
            dice.randint(1, 3),
            cursadas=some(0.25),
            peso=dice.choice([1, 1, 2]),
            disponibilidade=availability(dice.choice([1, 0.85])),
            creditoMaximo=dice.choice([None, None, 5]),
        )
        for n in range(students)
    ]
    for record in professors:
        record["competencias"].sort()
    return document(disciplines, professors, people, days, slots, breaks)


def scattered(problem, seed):
    """Each class at random slots, whatever the rules of a timetable."""
    dice = random.Random(seed)
    slots = {
        key: dice.sample(range(problem.week.size), problem.load(key)) for key in problem.offerings
    }
    return placed(problem, **{key: ("P0", mask_of(held)) for key, held in slots.items()})


def worth(problem, key, grade):
    person = problem.students[key]
    return sum(map(problem.load, grade)), sum(
        problem.is_own(person, offering) for offering in grade
    )


def legal_grades(problem, timetable, key):
    subsets = (
        g for size in range(len(timetable) + 1) for g in combinations(sorted(timetable), size)
    )
    return [grade for grade in subsets if is_legal_grade(problem, timetable, key, grade)]


def brute_force_worth(problem, timetable, key):
    return max(worth(problem, key, grade) for grade in legal_grades(problem, timetable, key))


def all_timetables(problem):
    @cache
    def placements(key):
        """Those that are legal for the offering alone."""
        masks = map(mask_of, combinations(slots_of(problem.week.all_slots), problem.load(key)))
        teachers = problem.qualified[problem.offerings[key].discipline]
        alone = (placed(problem, **{key: pair}) for pair in product(teachers, masks))
        return [one[key] for one in alone if not check_timetable(problem, one, whole=False)]

    def extend(timetable, keys):
        if not keys:
            yield timetable
        for placement in placements(keys[0]) if keys else ():
            longer = timetable | {keys[0]: placement}
            if not check_timetable(problem, longer, whole=False):
                yield from extend(longer, keys[1:])

    return extend({}, list(problem.offerings))

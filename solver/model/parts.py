"""Disciplines that come in parts, such as theory and practice, which students take together."""

from solver.model.problem import Problem
from solver.model.records import Discipline
from solver.text import plain_name


def with_parts(problem: Problem, whole: Discipline) -> list[Discipline]:
    """A discipline, and then its further parts. Of equivalent parts, only one is listed."""
    parts = {problem.equivalence_class(key): key for key in problem.parts.get(whole.id, ())}
    return [whole, *(problem.disciplines[key] for key in parts.values())]


def part_sections(problem: Problem, discipline: str) -> dict[str, list[str]]:
    """By part of a discipline: the offerings that would do for it. Equivalent parts are one."""
    _whole, *parts = with_parts(problem, problem.disciplines[discipline])
    covering = problem.offerings_covering
    return {part.id: covering.get(problem.equivalence_class(part.id), []) for part in parts}


def whole_of(problem: Problem, discipline: str) -> str:
    """The id of the discipline that a part belongs to. Any other id stays as it is."""
    record = problem.disciplines.get(discipline)
    return (record and record.part_of) or discipline


def title_of(problem: Problem, discipline: str) -> str:
    """A discipline's name, which for a part includes its whole's."""
    record = problem.disciplines[discipline]
    whole = problem.disciplines.get(record.part_of or "")
    return part_title(record.name.strip(), whole.name.strip() if whole else "")


def part_title(name: str, whole: str) -> str:
    """A part's name, with its whole's unless that is in it already: "Anatomia: Prática"."""
    return name if plain_name(whole) in plain_name(name) else f"{whole}: {name}"

"""Compile the kernels, or load them from the cache, before anyone's clock is running."""

from functools import cache

from solver.model import Cohort, Discipline, Offering, Problem, Professor, Student, Week
from solver.settings import Engine, Settings


def _smallest_problem() -> Problem:
    week = Week(1, 2, frozenset())
    every, only = week.all_slots, frozenset("d")
    cohorts = (Cohort("", "", ""),)
    return Problem(
        week=week,
        disciplines={"d": Discipline(id="d", name="", load=2)},
        offerings={"d": Offering(id="d", discipline="d", cohorts=cohorts, open_slots=every)},
        professors={"p": Professor(id="p", name="", qualified=only, open_slots=every)},
        students={"s": Student(id="s", period="", group="", owed=only, open_slots=every)},
    )


@cache
def warm_up(engine: Engine) -> None:
    """Run an engine once on the smallest problem, which calls every kernel that it has."""
    from solver.run import Run
    from solver.search.engine import search

    run = Run(_smallest_problem(), Settings(seconds=3600, threads=1))
    run.grader.grade({})
    search(run)
    if engine == Engine.PAPER:
        from solver.paper.engine import evolve

        evolve(run)


def is_compiled() -> bool:
    """Whether `warm_up` will take a second, and not a minute."""
    from solver.jit import cache_folder

    return any(cache_folder().rglob("*anneal*.nbi"))

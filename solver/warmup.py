"""Compile the kernels, or load them from the cache, before anyone's clock is running."""

from functools import cache
from typing import TYPE_CHECKING

from solver.model import Cohort, Discipline, Offering, Problem, Professor, Student, Week
from solver.settings import Engine, Settings

if TYPE_CHECKING:
    from solver.run import Run


def _smallest_run(seats: int | None) -> "Run":
    """A run of a college with one class and two students."""
    from solver.run import Run

    week = Week(1, 2, frozenset())
    every, only = week.all_slots, frozenset("d")
    cohorts = (Cohort("", "", ""),)
    offering = Offering(id="d", discipline="d", cohorts=cohorts, open_slots=every, capacity=seats)
    problem = Problem(
        week=week,
        disciplines={"d": Discipline(id="d", name="", load=2)},
        offerings={"d": offering},
        professors={"p": Professor(id="p", name="", qualified=only, open_slots=every)},
        students={
            key: Student(id=key, period="", group="", owed=only, open_slots=every) for key in "ab"
        },
    )
    return Run(problem, Settings(seconds=3600, threads=1))


@cache
def warm_up(engine: Engine) -> None:
    """Run an engine once on the smallest problem, which calls the kernels that all colleges use."""
    from solver.search.engine import search

    run = _smallest_run(seats=None)
    search(run)
    if engine == Engine.PAPER:
        from solver.paper.engine import evolve

        evolve(run)


@cache
def warm_up_seats() -> None:
    """Compile the kernels that only scarce seats need. They take as long as all the others."""
    _take_one_step(seats=True, choice_share=0)


@cache
def warm_up_choices(seats: bool) -> None:
    """Compile the moves that open and close classes, with or without scarce seats."""
    _take_one_step(seats, choice_share=1)


def _take_one_step(seats: bool, choice_share: float) -> None:
    from solver.search.parameters import SearchParameters
    from solver.search.stages.context import search_context

    with search_context(_smallest_run(seats=1 if seats else None)) as context:
        context.begin({})
        parameters = SearchParameters().allow_choice(choice_share)
        context.annealer(parameters, context.profiles).turn(1)


def is_compiled(seats: bool = False) -> bool:
    """Whether `warm_up`, or `warm_up_seats`, will take a second and not a minute."""
    from solver.jit import cache_folder

    return any(cache_folder().rglob("*move_students*.nbi" if seats else "*anneal*.nbi"))

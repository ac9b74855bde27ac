"""`solve`, which checks a problem, runs an engine on it and returns the result."""

from collections.abc import Callable

from solver.diagnosis.feasibility.blocking_causes import blocking_findings
from solver.diagnosis.feasibility.optional_classes import openable_part
from solver.model import Problem, Timetable, closable
from solver.paper.scope import require_the_papers_rules
from solver.result import Progress, Result, Stage, Status
from solver.settings import MAX_SEED, PAPER_RANGES, Crossover, Engine, PaperParameters, Settings

__all__ = [
    "MAX_SEED",
    "PAPER_RANGES",
    "Crossover",
    "Engine",
    "PaperParameters",
    "Progress",
    "Result",
    "Settings",
    "Stage",
    "Status",
    "require_the_papers_rules",
    "solve",
]


def solve(
    problem: Problem,
    settings: Settings | None = None,
    *,
    repair: Timetable | None = None,
    start: Timetable | None = None,
    stop: Callable[[], bool] | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find the timetable with the most student-hours. A result that has one passed the rules.

    With `repair`, the default engine finds the legal timetable nearest to that one instead. With
    `start`, it begins from that one, and if that is legal the result is no worse.
    `stop` is asked many times a second, on the calling thread; once it answers True, the best
    so far is returned within a second. The paper's engine raises an `InputError` for a problem
    with a rule that it does not know.
    """
    settings = settings or Settings()
    engine = settings.engine if repair is None else Engine.DEFAULT
    if engine == Engine.PAPER:
        require_the_papers_rules(problem)
    if blocking := tuple(blocking_findings(problem)):
        return Result(status=Status.INFEASIBLE, reasons=blocking)

    from solver.run import Run
    from solver.search.engine import repair_timetable, search
    from solver.warmup import warm_up, warm_up_choices, warm_up_seats

    warm_up(engine)
    problem = openable_part(problem)
    run = Run(problem, settings, stop, on_progress)
    with run.budget.paused():
        if closable(problem):
            warm_up_choices(seats=bool(run.grader.scarce))
        elif run.grader.scarce:
            warm_up_seats()
    if not problem.offerings:
        run.offer({})
    elif repair is not None:
        repair_timetable(run, _with_lessons(problem, repair))
    elif engine == Engine.PAPER:
        from solver.paper.engine import evolve

        evolve(run)
    else:
        search(run, start and _with_lessons(problem, start))
    return run.result()


def _with_lessons(problem: Problem, timetable: Timetable) -> Timetable:
    """Complete the placements that a caller gave as the bare tuple `(professor, slots)`."""
    complete = {}
    for key, placement in timetable.items():
        if key not in problem.offerings:
            continue
        if not getattr(placement, "professors", None) and not getattr(placement, "lessons", None):
            professor, slots = placement
            lessons = problem.lessons_in(key, slots & problem.week.all_slots)
            placement = problem.place(key, lessons, [professor])
        complete[key] = placement
    return complete

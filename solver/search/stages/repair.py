"""The repair: the legal timetable that is nearest to an earlier one, the *baseline*."""

from collections.abc import Iterator

from solver.grades.arrays import TICKS
from solver.model import Problem, ResourceKind, Timetable, other_half
from solver.result import Stage
from solver.rules.rows import ChoiceCost, CostRow, HalfCost, LessonCost
from solver.search.parameters import SearchParameters
from solver.search.stages.context import SearchContext

_MOVED_LESSON = 4
"""What a lesson at another time costs."""
_REASSIGNED_LESSON = 3
"""What a lesson with another professor costs. It is less, since students keep their week."""
_REHOUSED_LESSON = 1
_STEPS = 150_000
_TRIES = 6


def _distance_from(problem: Problem, baseline: Timetable) -> Iterator[CostRow]:
    for key, placement in baseline.items():
        yield LessonCost(key, problem.week.all_slots & ~placement.slots, _MOVED_LESSON)
        had = problem.resources_of(key, placement)
        lessons = max(len(problem.lesson_lengths(key)), 1)
        if placement.half and problem.offerings[key].regime:  # all its lessons change their dates
            yield HalfCost(key, other_half(placement.half), lessons * _MOVED_LESSON)
        for demand in problem.demands(key):
            if demand.is_choice:
                is_room = demand.kind is ResourceKind.ROOM
                cost = lessons * (_REHOUSED_LESSON if is_room else _REASSIGNED_LESSON)
                others = (one for one in demand.candidates if one not in had)
                yield from (ChoiceCost(key, other, cost) for other in others)


def stay_near(context: SearchContext, baseline: Timetable, until: float) -> None:
    """Find the legal timetable nearest to the baseline, by several short walks out from it. One
    more walk looks for hours among those that are as near."""
    run, sweeps = context.run, 20 + _STEPS / context.lessons
    run.stage = Stage.HOURS
    distance = list(_distance_from(context.problem, baseline))
    nearest = SearchParameters(
        per_cost=1 / _MOVED_LESSON,
        least_penalty=1.5,
        relocate_share=0.03,
        focus_share=0.9,
        focus_on_costs=True,
    )
    annealer = context.annealer(nearest, costs=distance)
    start = context.encoding.encode(baseline)
    for attempt in range(1, _TRIES + 1):
        annealer.start_from(start)
        context.cool(annealer, sweeps, 0.7 * until * attempt / _TRIES, hot=0.3, cold=0.1)
    run.graded = None  # nearness comes before hours
    context.offer(annealer)
    if annealer.best_totals.cost and run.budget.used < until:
        most_hours = SearchParameters(
            per_tick=1 / TICKS,
            target=context.profiles.most_ticks / TICKS,
            most_cost=annealer.best_totals.cost,
            least_penalty=20,
            focus_share=0.9,
            focus_on_costs=True,
        )
        annealer = context.annealer(most_hours, context.profiles, distance)
        context.cool(annealer, sweeps, until, hot=10, cold=1)
        context.offer(annealer)

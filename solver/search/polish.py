"""The stages that choose among timetables of equal hours, and the repair."""

from dataclasses import astuple

from solver.grades.kernel import OWN_MASK, TICKS
from solver.model import COMFORT_TERMS, Timetable
from solver.result import Stage
from solver.search.costing import MOVED_LESSON
from solver.search.team import Team, new_goal
from solver.search.workshop import Workshop, between

_OWN_SWEEPS, _OWN_SWEEPS_IF_PROVED = 2_000, 150
_FEW_LESSONS = 40
_COMFORT_SWEEPS = 15_000
_REPAIR_STEPS = 150_000
_REPAIR_TRIES = 6


def _polish(
    shop: Workshop, team: Team, sweeps: float, until: float, hot: float, cold: float
) -> None:
    for done in shop.round(team, sweeps, until):
        team.goal["temperature"] = between(hot, cold, done)
        shop.turn(team)


def raise_own_cohort(shop: Workshop, until: float) -> None:
    run = shop.run
    if run.budget.used >= until:
        return
    run.stage, audience = Stage.OWN_COHORT, shop.everyone
    per_tick = 1 + OWN_MASK * sum(profile.weight for profile in audience.packed.profiles)
    if shop.lessons < _FEW_LESSONS:
        # So few timetables have the most hours that no path of such timetables joins them.
        target = (audience.most_ticks + audience.most_own / per_tick) / TICKS
        scale = {"per_tick": 1 / TICKS, "per_own": 1 / TICKS / per_tick, "target": target}
        team = shop.team(audience, new_goal(graded=True, relocate_share=0.1, **scale))
        _polish(shop, team, _OWN_SWEEPS, until, 4, 1)
        shop.offer(team)
    target = per_tick * audience.most_ticks + audience.most_own
    team = shop.team(
        audience, new_goal(graded=True, strict=True, per_tick=per_tick, per_own=1, target=target)
    )
    team.goal["least_ticks"] = team.best_total("ticks")
    _polish(
        shop,
        team,
        _OWN_SWEEPS_IF_PROVED if run.hours == run.bound else _OWN_SWEEPS,
        until,
        0.8,
        0.15,
    )
    shop.offer(team)


def raise_comfort(shop: Workshop, until: float) -> None:
    run, weights = shop.run, astuple(shop.problem.weights)
    if run.budget.used >= until or not any(weights):
        return
    run.stage, spare = Stage.COMFORT, run.settings.allowance
    team = shop.team(
        shop.everyone,
        new_goal(graded=True, costed=True, strict=True, per_cost=1, weights=(*weights, 0)),
    )
    # An hour given up may take a class with the student's own cohort along.
    team.goal["least_ticks"] = team.best_total("ticks") - spare * TICKS
    team.goal["least_own"] = team.best_total("own") - spare
    usual = sorted(weight for weight in weights if weight)
    _polish(shop, team, _COMFORT_SWEEPS, until, usual[len(usual) // 2], usual[0] / 5)
    shop.offer(team, spare)


def stay_near(shop: Workshop, home: Timetable, until: float) -> None:
    """Several short walks out from `home` find the nearest legal timetable; one more looks for
    hours among those that are as near."""
    run, sweeps = shop.run, 20 + _REPAIR_STEPS / shop.lessons
    run.stage = Stage.HOURS
    moved = {"costed": True, "weights": (*[0] * len(COMFORT_TERMS), 1), "focus_share": 0.9}
    team = shop.team(
        None, new_goal(per_cost=1 / MOVED_LESSON, relocate_share=0.03, least_fine=1.5, **moved)
    )
    for attempt in range(1, _REPAIR_TRIES + 1):
        team.start_from(shop.encoding.encode(home))
        _polish(shop, team, sweeps, 0.7 * until * attempt / _REPAIR_TRIES, 0.3, 0.1)
    run.graded = None  # nearness comes before hours
    shop.offer(team)
    if (cost := team.best_total("cost")) and run.budget.used < until:
        target = shop.everyone.most_ticks / TICKS
        goal = new_goal(
            graded=True, most_cost=cost, per_tick=1 / TICKS, target=target, least_fine=20, **moved
        )
        team = shop.team(shop.everyone, goal)
        _polish(shop, team, sweeps, until, 10, 1)
        shop.offer(team)

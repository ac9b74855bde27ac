"""A first legal timetable: by local search, and by CP-SAT when that stalls."""

from collections.abc import Collection
from math import ceil
from typing import NamedTuple

import numpy as np

from solver.diagnosis.feasibility.blocking_causes import blocking_findings
from solver.jit import Array
from solver.model import Problem, Timetable, closable, compulsory_part, mergers
from solver.model.findings import Finding
from solver.result import Stage
from solver.rules.domains import domains_of
from solver.run import Run
from solver.search.encoding.timetables import Encoded, Encoding
from solver.search.parallel import ParallelAnnealer
from solver.search.parameters import SearchParameters
from solver.time_budget import Budget

_TURN = 5_000
_LEAST_TURNS = 4
_STEPS_PER_LESSON = 1_000
_PATIENCE = 0.1
_KEEP_OPEN = -1.5
"""A teaching hour's price: below 0, so that a class closes only to end a lasting violation."""


class _Attempt(NamedTuple):
    found: Encoded | None
    blame: Array
    """By resource, how stubborn its violations were."""


def _anneal_violations_away(
    encoding: Encoding, start: Encoded, seed: int, budget: Budget, effort: float = 1
) -> _Attempt:
    """Anneal until no rule is broken. Optional classes close only after some turns have failed."""
    parameters = SearchParameters(
        temperature=0.3, penalty_growth=1.1, most_penalty=100, focus_share=0.7, relocate_share=0.05
    )
    annealer = ParallelAnnealer(encoding, encoding.model, parameters, seed)
    annealer.start_from(start)
    blame = np.zeros(len(encoding.model.resources))
    steps = int(effort * _STEPS_PER_LESSON * len(encoding.model.lessons))
    turns = steps // _TURN + _LEAST_TURNS
    for turn in range(turns):
        if closable(encoding.problem) and turn == ceil(turns * _PATIENCE):
            parameters.allow_choice(closing=0.02, opening=0.02)
            parameters.teaching_price = _KEEP_OPEN
            with budget.paused():
                annealer.turn(0)  # it may have to be compiled
        annealer.turn(_TURN)
        if annealer.leader or budget.interrupted():
            break
        blame += np.log(annealer.states[0].accounts["penalty"])
    return _Attempt(annealer.best, blame)


def first_timetable(
    run: Run, encoding: Encoding, start: Timetable, variant: int = 0, opening: Collection[str] = ()
) -> Encoded | None:
    """A legal timetable; each `variant` gives another. It tries to open the optional classes of
    `start` and of `opening`. None when time ran out, or when it is impossible: then the run holds
    the reason."""
    settings, budget = run.settings, run.budget
    seed = settings.seed + (variant << 32)
    found, blame = _anneal_violations_away(encoding, encoding.encode(start, opening), seed, budget)
    if found or budget.interrupted():
        return found
    run.stage = Stage.DIAGNOSIS
    run.report(now=True)
    from solver.diagnosis.feasibility.minimal_conflict import settle

    def works(problem: Problem) -> bool:
        if blocking_findings(problem):
            return False
        mended = Encoding(domains_of(problem))
        attempt = _anneal_violations_away(mended, mended.encode({}), settings.seed, budget, 0.1)
        return attempt.found is not None

    # An optional class can always stay closed, so it is never the cause.
    problem = run.problem if mergers(run.problem) else compulsory_part(run.problem)
    suspects = [key for key in _suspects(encoding, blame) if key in problem.offerings]
    answer = settle(problem, suspects, budget, settings.threads, works)
    if isinstance(answer, Finding):
        run.reasons.append(answer)
        return None
    return None if answer is None else encoding.encode(answer)


def timetable_for(run: Run, encoding: Encoding, chosen: Collection[str]) -> Timetable | None:
    """A legal timetable that opens these classes, or most of them. None if none came quickly."""
    start = encoding.encode({}, chosen)
    found = _anneal_violations_away(encoding, start, run.settings.seed, run.budget, 0.5).found
    return found and encoding.decode(found)


def _suspects(encoding: Encoding, blame: Array) -> list[str]:
    """All offerings, the likeliest to be in a conflict first. One is suspect when its cohort or
    room is to blame, or when all the candidates for one of its choices are."""

    def suspicion(key: str) -> float:
        for_choices, for_fixed = 0.0, 0.0
        demands = zip(encoding.problem.demands(key), encoding.domains.candidates[key], strict=True)
        for demand, candidates in demands:
            theirs = blame[[encoding.resource_numbers[resource] for resource in candidates]]
            if demand.is_choice:
                for_choices += theirs.min() + theirs.mean() / 4
            else:
                for_fixed = max(for_fixed, theirs.max())
        return for_choices + for_fixed

    return sorted(encoding.offerings, key=suspicion, reverse=True)

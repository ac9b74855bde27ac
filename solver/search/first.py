"""A first legal timetable: by local search, and by CP-SAT when that stalls."""

from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.diagnosis.readiness import blocking_findings
from solver.jit import Array
from solver.model import Problem, Timetable
from solver.model.findings import Finding
from solver.result import Stage
from solver.rules.domains import domains_of
from solver.run import Run
from solver.search.encoding import Encoded, Encoding
from solver.search.parallel import ParallelAnnealer
from solver.search.parameters import SearchParameters

_TURN = 5_000
_LEAST_TURNS = 4
_STEPS_PER_LESSON = 1_000


class _Attempt(NamedTuple):
    found: Encoded | None
    blame: Array
    """By resource, how stubborn its violations were."""


def _anneal_violations_away(
    encoding: Encoding, start: Timetable, seed: int, budget: Budget, effort: float = 1
) -> _Attempt:
    parameters = SearchParameters(
        temperature=0.3, penalty_growth=1.1, most_penalty=100, focus_share=0.7, relocate_share=0.05
    )
    annealer = ParallelAnnealer(encoding, encoding.model, parameters, seed)
    annealer.start_from(encoding.encode(start))
    blame = np.zeros(len(encoding.model.resources))
    steps = int(effort * _STEPS_PER_LESSON * len(encoding.model.lessons))
    for _ in range(steps // _TURN + _LEAST_TURNS):
        annealer.turn(_TURN)
        if annealer.leader or budget.interrupted():
            break
        blame += np.log(annealer.states[0].accounts["penalty"])
    return _Attempt(annealer.best, blame)


def first_timetable(
    run: Run, encoding: Encoding, start: Timetable, variant: int = 0
) -> Encoded | None:
    """A legal timetable; each `variant` gives another. None when time ran out, or when it is
    impossible: then the run holds the reason."""
    settings, budget = run.settings, run.budget
    seed = settings.seed + (variant << 32)
    found, blame = _anneal_violations_away(encoding, start, seed, budget)
    if found or budget.interrupted():
        return found
    run.stage = Stage.DIAGNOSIS
    run.report(now=True)
    from solver.diagnosis.conflicts import settle

    def works(problem: Problem) -> bool:
        if blocking_findings(problem):
            return False
        mended = Encoding(domains_of(problem))
        attempt = _anneal_violations_away(mended, {}, settings.seed, budget, effort=0.1)
        return attempt.found is not None

    answer = settle(run.problem, _suspects(encoding, blame), budget, settings.threads, works)
    if isinstance(answer, Finding):
        run.reasons.append(answer)
        return None
    return None if answer is None else encoding.encode(answer)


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

"""A first legal timetable: by local search, and by CP-SAT when that stalls."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.budget import Budget
from solver.diagnosis.readiness import check_readiness
from solver.grades.packing import Packed
from solver.jit import Array
from solver.model import Problem, Timetable
from solver.model.findings import Finding
from solver.result import Stage
from solver.run import Run
from solver.search.model import Encoding, Genes
from solver.search.team import Team, new_goal

_TURN = 5_000
_STEPS_PER_LESSON = 1_000


def legalise(
    encoding: Encoding, genes: Genes, seed: int, budget: Budget, effort: float = 1
) -> tuple[Genes | None, Array]:
    """Anneal faults away. Also returns, by resource, how stubbornly it was at fault."""
    goal = new_goal(
        temperature=0.3, fine_growth=1.1, most_fine=100, focus_share=0.7, relocate_share=0.05
    )
    with ThreadPoolExecutor(1) as unused:
        team = Team(encoding, encoding.model, goal, seed, 1, unused)
    team.start_from(genes)
    blame = np.zeros(len(encoding.model.resources))
    for _ in range(int(effort * _STEPS_PER_LESSON * len(genes.starts)) // _TURN + 4):
        team.turn(_TURN, together=False)
        if team.leader or budget.interrupted():
            break
        blame += np.log(team.states[0].accounts["fine"])
    return team.best, blame


def first_timetable(
    run: Run, encoding: Encoding, start: Timetable, variant: int = 0
) -> Genes | None:
    """Each `variant` gives another. None when time ran out, or when it is impossible: then the run
    holds the reason."""
    settings, budget = run.settings, run.budget
    genes, blame = legalise(
        encoding, encoding.encode(start), settings.seed + (variant << 32), budget
    )
    if genes or budget.interrupted():
        return genes
    run.stage = Stage.DIAGNOSIS
    run.report(now=True)
    from solver.diagnosis.conflicts import settle

    def works(problem: Problem) -> bool:
        if any(finding.blocking for finding in check_readiness(problem)):
            return False
        mended = Encoding(problem, Packed(problem, []))
        return legalise(mended, mended.encode({}), settings.seed, budget, 0.1)[0] is not None

    answer = settle(run.problem, _suspects(encoding, blame), budget, settings.threads, works)
    if isinstance(answer, Finding):
        run.reasons.append(answer)
        return None
    return None if answer is None else encoding.encode(answer)


def _suspects(encoding: Encoding, blame: Array) -> list[str]:
    """An offering is suspect when its cohort is, or when all who could teach it are."""

    def suspicion(key: str) -> float:
        teachers = blame[[encoding.professor_index(p) for p in encoding.problem.teachers[key]]]
        return teachers.min() + teachers.mean() / 4 + blame[encoding.places_of(key)].max()

    return sorted(encoding.offerings, key=suspicion, reverse=True)

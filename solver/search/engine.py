"""The default engine's plan: a first timetable, then hours, own cohort and comfort, in that
order."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple
from functools import cached_property

from solver.grades.kernel import TICKS
from solver.grades.packing import Packed
from solver.grades.profiles import ignoring_own_cohort
from solver.jit import Array
from solver.problem import COMFORT_TERMS, Timetable
from solver.result import Stage
from solver.run import Run
from solver.search.audience import Audience, audience_of
from solver.search.costing import MOVED_LESSON
from solver.search.first import first_timetable
from solver.search.model import Encoding, Genes
from solver.search.team import Team, new_goal

P = dict(
    t0=4.0,
    t1=0.47,
    lf=3.0,
    turn=2.0,
    apart=0.97,
    ramp=0.82,
    together=1,
    g=1.05,
    d=0.992,
    fs=0.4,
    harvest=0,
    v=0,
    follow=9,
)

_QUICK_SWEEPS = 30
_LONGEST_SWEEPS = 30_000
"""A sweep is one move for each lesson. Past this length, starting again gains more."""


def search(run: Run) -> None:
    with ThreadPoolExecutor(run.settings.threads) as pool:
        plan = _Plan(run, pool)
        if plan.begin({}):
            comfort = 0.15 * run.settings.comfort
            end = 0.85 if run.grading_is_slow else 1.0
            plan.raise_hours(until=end - comfort - 0.02)
            plan.raise_own_cohort(until=end - comfort)
            if comfort:
                plan.raise_comfort(until=end)
            run.finish_grades()


def repair_timetable(run: Run, home: Timetable) -> None:
    """Move as few lessons as possible; among such timetables, give the most hours."""
    with ThreadPoolExecutor(run.settings.threads) as pool:
        plan = _Plan(run, pool, home)
        if plan.begin(home):
            plan.stay_near(home)
            run.finish_grades()


def _between(first: float, last: float, fraction: float) -> float:
    return first * (last / first) ** min(max(fraction, 0), 1)


class _Plan:
    def __init__(self, run: Run, pool: ThreadPoolExecutor, home: Timetable | None = None) -> None:
        self.run, self.pool, self.problem = run, pool, run.problem
        self.encoding = Encoding(run.problem, Packed(run.problem, []), home)
        self.lessons = len(self.encoding.model.lessons)
        self.turn = 300 + int(P["turn"] * self.lessons)
        # At the full price nobody would care whether a sought-after class can be attended at all.
        self.prices = run.prices // 2
        self.relocations = 0.05 if self.encoding.model.shape["pairs_overlap"][0] else 0.0
        self._teams = 0

    @cached_property
    def everyone(self) -> Audience:
        return audience_of(self.problem, self.run.grader.packed, self.prices)

    def begin(self, start: Timetable) -> bool:
        genes = first_timetable(self.run, self.encoding, start)
        return genes is not None and self.run.offer(self.encoding.decode(genes))

    def _team(self, audience: Audience | None, goal: Array, start: Timetable | None = None) -> Team:
        """It starts from the run's best timetable, unless given another."""
        encoding, settings = self.encoding, self.run.settings
        model = encoding.serving(audience.packed) if audience else encoding.model
        self._teams += 1
        seed = settings.seed * 64 + self._teams
        team = Team(encoding, model, goal, seed, settings.threads, self.pool)
        team.start_from(encoding.encode(start or self.run.timetable or {}))
        return team

    def _course(self, team: Team, sweeps: float, until: float) -> Iterator[float]:
        """How far a round has gone, from 0 to 1: by its sweeps or by the budget, whichever ends
        it first. The caller takes one turn for each value."""
        budget = self.run.budget
        began, first_step = budget.used, budget.steps_taken
        while budget.used < until and not team.on_target:
            by_steps = (budget.steps_taken - first_step) / (sweeps * self.lessons)
            if by_steps >= 1:
                return
            yield max(by_steps, (budget.used - began) / (until - began))
            self.run.report()

    def _take_turn(self, team: Team, together: bool = False) -> None:
        self.run.budget.steps_taken += team.turn(self.turn, together)

    def _offer(self, team: Team, spare: int = 0) -> None:
        if best := team.best:
            self.run.offer(self.encoding.decode(best), spare=spare)

    def raise_hours(self, until: float) -> None:
        run = self.run
        run.stage = Stage.HOURS
        if run.hours == run.bound or run.budget.used >= until:
            return
        merged = Packed(self.problem, ignoring_own_cohort(run.grader.profiles))
        audience = audience_of(self.problem, merged, self.prices)
        goal = new_goal(
            graded=True,
            per_tick=1 / TICKS,
            target=audience.most_ticks / TICKS,
            relocate_share=self.relocations,
            fine_growth=P["g"],
            fine_decay=P["d"],
            focus_share=P["fs"],
        )
        team = self._team(audience, goal)

        def preview() -> None:
            if not run.grader.scarce and (best := team.best):
                hours = audience.settled_hours + team.best_total("ticks") // TICKS
                run.preview(hours, lambda: self.encoding.decode(best))

        sweeps = _QUICK_SWEEPS
        while run.hours < run.bound and run.budget.used < until and not team.on_target:
            self._cool(team, sweeps, until, preview)
            self._offer(team)
            sweeps = _LONGEST_SWEEPS
            if P["v"]:
                t = team.states[0].totals[0]
                print(t["steps"], t["asks"], t["misses"], team.states[0].scratch.counts[1])

    def _cool(self, team: Team, sweeps: int, until: float, preview: Callable[[], None]) -> None:
        goal, harvested, followed = team.goal, 0, 0
        for done in self._course(team, sweeps, until):
            if P["harvest"] and sweeps > _QUICK_SWEEPS and 0.3 + harvested * 0.1 < done < 0.85:
                harvested += 1
                with team.excursion():
                    self._quench(team, 12, until)
            goal["temperature"] = _between(P["t0"], P["t1"], done)
            goal["least_fine"] = _between(P["lf"], 200, (done - P["ramp"]) / (1 - P["ramp"]))
            self._take_turn(team, together=P["together"] and done < P["apart"])
            team.sample()
            if done > (followed + 1) * P["follow"]:
                followed += 1
                team.follow_the_best()
            preview()

    def _quench(self, team: Team, sweeps: int, until: float) -> None:
        """Force the walk to a legal timetable near where it is."""
        team.goal["temperature"] = P["t1"]
        for done in self._course(team, sweeps, until):
            team.goal["least_fine"] = _between(10, 200, 2 * done)
            self._take_turn(team, together=done < 0.5)

    def _polish(self, team: Team, sweeps: int, until: float, hot: float, cold: float) -> None:
        for done in self._course(team, sweeps, until):
            team.goal["temperature"] = _between(hot, cold, done)
            self._take_turn(team)

    def _hold(self, team: Team, spare: int, own: bool) -> None:
        """Bar every move that would lose more than `spare` of what the team has now."""
        team.goal["least_ticks"] = team.best_total("ticks") - spare * TICKS
        if own:
            team.goal["least_own"] = team.best_total("own") - spare

    def raise_own_cohort(self, until: float) -> None:
        if self.run.budget.used >= until:
            return
        self.run.stage = Stage.OWN_COHORT
        audience = self.everyone
        per_tick = 1 + int(audience.packed.demand.options["value"].size and audience.most_own)
        target = per_tick * audience.most_ticks + audience.most_own
        goal = new_goal(graded=True, strict=True, per_tick=per_tick, per_own=1, target=target)
        team = self._team(audience, goal)
        self._hold(team, 0, own=False)
        self._polish(team, 150 if self.run.hours == self.run.bound else 2000, until, 0.8, 0.15)
        self._offer(team)

    def raise_comfort(self, until: float) -> None:
        weights = astuple(self.problem.weights)
        if self.run.budget.used >= until or not any(weights):
            return
        self.run.stage = Stage.COMFORT
        goal = new_goal(graded=True, costed=True, strict=True, per_cost=1, weights=(*weights, 0))
        team = self._team(self.everyone, goal)
        spare = self.run.settings.allowance
        self._hold(team, spare, own=True)
        usual = sorted(weight for weight in weights if weight)
        self._polish(team, 15_000, until, usual[len(usual) // 2], usual[0] / 5)
        self._offer(team, spare)

    def stay_near(self, home: Timetable) -> None:
        run, weights = self.run, (*[0] * len(COMFORT_TERMS), 1)
        run.stage = Stage.HOURS
        goal = new_goal(
            costed=True,
            per_cost=1 / MOVED_LESSON,
            weights=weights,
            focus_share=0.9,
            relocate_share=0.03,
            least_fine=1.5,
        )
        team = self._team(None, goal)
        for attempt in range(6):
            team.start_from(self.encoding.encode(home))
            self._polish(team, 20 + 200_000 // self.lessons, 0.1 * (attempt + 1), 0.3, 0.1)
        nearest: Genes | None = team.best
        assert nearest is not None
        timetable = self.encoding.decode(nearest)
        run.graded = None
        run.offer(timetable)
        cost = team.best_total("cost")
        if cost and run.budget.used < 0.85:
            goal = new_goal(
                graded=True,
                costed=True,
                weights=weights,
                most_cost=cost,
                per_tick=1 / TICKS,
                target=self.everyone.most_ticks / TICKS,
                focus_share=0.8,
                least_fine=20,
            )
            team = self._team(self.everyone, goal)
            self._polish(team, 20 + 200_000 // self.lessons, 0.85, 10, 1)
            self._offer(team)

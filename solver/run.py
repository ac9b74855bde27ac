"""What every engine shares during one run: the budget, the bound, progress and the best so far."""

from collections.abc import Callable

from solver.grades.bounds import profile_bound
from solver.grades.grader import Graded, Grader
from solver.model import Problem, Timetable, closable, may_be_dropped, merit, teaching_hours
from solver.model.findings import Finding
from solver.result import Progress, Result, Stage, Status
from solver.rules import count_comfort, require_legal
from solver.rules.grade_rules import seats_taken
from solver.settings import Settings
from solver.text import Message, gettext_noop
from solver.time_budget import Budget

_REPORT_EVERY = 0.1
_LEAST_GRADING_SECONDS = 0.3
"""The time that seats and very wide grades get at the end, even when the run's is up."""

_NOTHING_IN_TIME = Finding(
    Message(gettext_noop("No timetable was found in the time, and none was proved impossible.")),
    Message(gettext_noop("Allow more time, or loosen the tightest availability and contracts.")),
    blocking=False,
)


class Run:
    """One run of an engine. It keeps the best timetable offered, and checks it at the end."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        stop: Callable[[], bool] | None = None,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.problem, self.settings = problem, settings
        self.budget = Budget(settings.seconds, settings.steps, stop)
        self.grader = Grader(problem)
        self.bound, self.prices = profile_bound(problem, self.grader)
        self.stage = Stage.FIRST
        self.timetable: Timetable | None = None
        self.graded: Graded | None = None
        self.reasons: list[Finding] = []
        self.notes: list[Message] = []
        self.unfilled: set[str] = set()
        """The classes that it has closed for want of students. Later rounds leave them closed."""
        self._on_progress = on_progress
        self._reported = -_REPORT_EVERY
        self._shown: int | None = None
        self._build: Callable[[], Timetable | None] = lambda: None

    def offer(self, timetable: Timetable, graded: Graded | None = None, spare: int = 0) -> bool:
        """Keep a timetable unless it is worse in hours, or else in teaching hours, or else in own
        cohort. It may be worse by `spare` in the first and the last."""
        graded = graded or self.grader.grade(timetable)
        if closable(self.problem):
            timetable, graded = self._without_small_classes(timetable, graded)
        best = self.graded
        paid = teaching_hours(self.problem, timetable)
        offered = merit(graded.hours + spare, paid, graded.own + spare)
        if best and offered < merit(best.hours, self.teaching_hours, best.own):
            return False
        self.timetable, self.graded = timetable, graded
        self._shown, self._build = graded.hours, lambda: timetable
        self.report(now=best is None)
        return True

    def _without_small_classes(
        self, timetable: Timetable, graded: Graded
    ) -> tuple[Timetable, Graded]:
        """Close the optional classes that could not be filled, and then the empty ones."""
        viable, graded = self.grader.without_unfilled(timetable, graded)
        self.unfilled.update(timetable.keys() - viable.keys())
        sizes = seats_taken(self.problem, graded.grades)
        kept = (key for key in viable if sizes[key] or not may_be_dropped(self.problem, key))
        return {key: viable[key] for key in kept}, graded

    @property
    def teaching_hours(self) -> int:
        return teaching_hours(self.problem, self.timetable or ())

    @property
    def hours(self) -> int:
        return self.graded.hours if self.graded else 0

    def can_gain(self, until: float) -> bool:
        """Whether the hours are below the bound, and under that share of the budget is used."""
        return self.hours < self.bound and self.budget.used < until

    def preview(self, hours: int, build: Callable[[], Timetable]) -> None:
        """Show a better timetable that has not been offered yet."""
        hours = min(hours, self.bound)
        if self._shown is None or hours > self._shown:
            self._shown, self._build = hours, build

    def report(self, now: bool = False) -> None:
        """Tell the caller how the run is going, unless it was told a moment ago."""
        elapsed = self.budget.elapsed
        if self._on_progress and (now or elapsed >= self._reported + _REPORT_EVERY):
            self._reported = elapsed
            self._on_progress(Progress(self.stage, elapsed, self._shown, self.bound, self._build))

    @property
    def grading_is_slow(self) -> bool:
        """Whether grades gain from being given time: see `Grader.grade`."""
        return bool(self.grader.scarce) or not (self.graded is None or self.graded.proved)

    def finish_grades(self) -> None:
        """Spend the last of the time on seats and on very wide grades, where there are any."""
        if self.timetable is not None and self.grading_is_slow:
            seconds = max(min(self.budget.seconds_left, 5), _LEAST_GRADING_SECONDS)
            held = self.grader.held(self.graded.grades) if self.graded else None
            stop = None if self.budget.interrupted() else self.budget.interrupted
            self.offer(self.timetable, self.grader.grade(self.timetable, seconds, stop, held))

    def result(self) -> Result:
        seconds = self.budget.elapsed
        if self.timetable is None or self.graded is None:
            status = Status.INFEASIBLE if self.reasons else Status.UNKNOWN
            reasons = tuple(self.reasons) or (_NOTHING_IN_TIME,)
            return Result(status=status, reasons=reasons, seconds=seconds)
        grades, hours, own, proved = self.graded
        require_legal(self.problem, self.timetable, grades)
        self.report(now=True)
        is_certain = hours == self.bound and proved
        doubts = [] if is_certain else self.grader.doubts(self.timetable, self.graded)
        return Result(
            status=Status.OPTIMAL if hours == self.bound else Status.FEASIBLE,
            timetable=self.timetable,
            grades=grades,
            hours=hours,
            bound=self.bound,
            teaching_hours=self.teaching_hours,
            own_cohort=own,
            comfort=count_comfort(self.problem, self.timetable),
            seconds=seconds,
            notes=(*self.notes, *doubts),
        )

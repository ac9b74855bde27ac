"""The steps from an empty term to its first timetable, and how far the data has come."""

from enum import StrEnum

from django.db.models import Exists

from courses import models
from courses.curriculum.owed_and_passed import without_a_pass
from courses.models.times_and_breaks import Clock


class Step(StrEnum):
    """A step of the checklist. They are in the order of the work."""

    TIMETABLE = "timetable"
    TIMES = "times"
    COURSES = "courses"
    DISCIPLINES = "disciplines"
    CURRICULA = "curricula"
    COHORTS = "cohorts"
    OFFERINGS = "offerings"
    PROFESSORS = "professors"
    STUDENTS = "students"
    HISTORIES = "histories"
    GENERATE = "generate"


class State(StrEnum):
    OPEN = "open"
    DONE = "done"
    SKIPPED = "skipped"


SETTLED_AS = {
    Step.TIMETABLE: State.SKIPPED,
    Step.TIMES: State.DONE,
    Step.STUDENTS: State.SKIPPED,
    Step.HISTORIES: State.SKIPPED,
}
"""The steps that the user may declare over, and the state that each then has."""


def settle(step: Step) -> None:
    models.SettledStep.objects.get_or_create(name=step)


def checklist(term: models.Term) -> dict[Step, State]:
    """Every step's state. It is empty once none is open, or the term has been published."""
    if term.versions.published().exists():
        return {}
    done = _done(term)
    settled = {Step(name) for name in models.SettledStep.objects.values_list("name", flat=True)}
    states = dict.fromkeys(Step, State.OPEN)
    states |= {step: SETTLED_AS[step] for step in settled}
    states |= dict.fromkeys(_not_needed(done, settled), State.SKIPPED)
    states |= dict.fromkeys(done, State.DONE)
    return states if State.OPEN in states.values() else {}


def _done(term: models.Term) -> set[Step]:
    versions, origin = models.Version.objects, models.Version.Origin
    evidence = {
        Step.TIMETABLE: versions.filter(origin=origin.IMPORTED),
        Step.TIMES: versions.all(),  # a timetable that was brought or made shows its times
        Step.COURSES: models.Course.objects.all(),
        Step.DISCIPLINES: models.Discipline.objects.all(),
        Step.CURRICULA: models.Period.disciplines.through.objects.all(),
        Step.COHORTS: term.cohorts.all(),
        Step.OFFERINGS: term.offerings.all(),
        Step.PROFESSORS: term.contracts.filter(professor__qualifications__isnull=False),
        Step.STUDENTS: term.enrolments.all(),
        Step.HISTORIES: models.HistoryEntry.objects.all(),
        Step.GENERATE: versions.filter(origin__in=[origin.GENERATED, origin.PUBLISHED]),
    }
    found = models.Term.objects.filter(pk=term.pk).values_list(*map(Exists, evidence.values()))
    done = {step for step, exists in zip(evidence, found.get(), strict=True) if exists}
    if term.clock.to_json() != Clock().to_json():
        done.add(Step.TIMES)
    if Step.STUDENTS in done and Step.HISTORIES not in done and _needs_no_histories(term):
        done.add(Step.HISTORIES)
    return done


def _needs_no_histories(term: models.Term) -> bool:
    return term.earlier_periods_passed or not without_a_pass(term).exists()


def _not_needed(done: set[Step], settled: set[Step]) -> set[Step]:
    """The steps to skip. A college that generates with no students wants only a plain timetable."""
    steps = set()
    if Step.COURSES in done:  # it has started by another way
        steps.add(Step.TIMETABLE)
    if Step.STUDENTS not in done and (Step.STUDENTS in settled or Step.GENERATE in done):
        steps |= {Step.STUDENTS, Step.HISTORIES}
    if Step.OFFERINGS in done and Step.STUDENTS in steps | done:  # nothing else asks for them
        steps.add(Step.CURRICULA)
    return steps

"""The steps from an empty term to its first timetable, and how far the data has come."""

from enum import StrEnum

from django.db.models import Exists

from courses import models
from courses.curriculum.owed_and_passed import without_a_pass
from courses.models.times_and_breaks import Clock


class FirstStep(StrEnum):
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


class StepState(StrEnum):
    OPEN = "open"
    DONE = "done"
    SKIPPED = "skipped"


SETTLED_AS = {
    FirstStep.TIMETABLE: StepState.SKIPPED,
    FirstStep.TIMES: StepState.DONE,
    FirstStep.STUDENTS: StepState.SKIPPED,
    FirstStep.HISTORIES: StepState.SKIPPED,
}
"""The steps that the user may declare over, and the state that each then has."""


def settle(step: FirstStep) -> None:
    models.SettledStep.objects.get_or_create(name=step)


def checklist(term: models.Term) -> dict[FirstStep, StepState]:
    """Every step's state. It is empty once none is open, or the term has been published."""
    if term.versions.published().exists():
        return {}
    done = _done(term)
    settled = {
        FirstStep(name) for name in models.SettledStep.objects.values_list("name", flat=True)
    }
    states = dict.fromkeys(FirstStep, StepState.OPEN)
    states |= {step: SETTLED_AS[step] for step in settled}
    states |= dict.fromkeys(_not_needed(done, settled), StepState.SKIPPED)
    states |= dict.fromkeys(done, StepState.DONE)
    return states if StepState.OPEN in states.values() else {}


def _done(term: models.Term) -> set[FirstStep]:
    versions, origin = models.Version.objects, models.Version.Origin
    evidence = {
        FirstStep.TIMETABLE: versions.filter(origin=origin.IMPORTED),
        FirstStep.TIMES: versions.all(),  # a timetable that was brought or made shows its times
        FirstStep.COURSES: models.Course.objects.all(),
        FirstStep.DISCIPLINES: models.Discipline.objects.all(),
        FirstStep.CURRICULA: models.Period.disciplines.through.objects.all(),
        FirstStep.COHORTS: term.cohorts.all(),
        FirstStep.OFFERINGS: term.offerings.all(),
        FirstStep.PROFESSORS: term.contracts.filter(professor__qualifications__isnull=False),
        FirstStep.STUDENTS: term.enrolments.all(),
        FirstStep.HISTORIES: models.HistoryEntry.objects.all(),
        FirstStep.GENERATE: versions.filter(origin__in=[origin.GENERATED, origin.PUBLISHED]),
    }
    found = models.Term.objects.filter(pk=term.pk).values_list(*map(Exists, evidence.values()))
    done = {step for step, exists in zip(evidence, found.get(), strict=True) if exists}
    if term.clock.to_json() != Clock().to_json():
        done.add(FirstStep.TIMES)
    if FirstStep.STUDENTS in done and FirstStep.HISTORIES not in done and _needs_no_histories(term):
        done.add(FirstStep.HISTORIES)
    return done


def _needs_no_histories(term: models.Term) -> bool:
    return term.earlier_periods_passed or not without_a_pass(term).exists()


def _not_needed(done: set[FirstStep], settled: set[FirstStep]) -> set[FirstStep]:
    """The steps to skip. A college that generates with no students wants only a plain timetable."""
    steps = set()
    if FirstStep.COURSES in done:  # it has started by another way
        steps.add(FirstStep.TIMETABLE)
    if FirstStep.STUDENTS not in done and (
        FirstStep.STUDENTS in settled or FirstStep.GENERATE in done
    ):
        steps |= {FirstStep.STUDENTS, FirstStep.HISTORIES}
    if (
        FirstStep.OFFERINGS in done and FirstStep.STUDENTS in steps | done
    ):  # nothing else asks for them
        steps.add(FirstStep.CURRICULA)
    return steps

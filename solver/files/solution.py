"""Write a solution file."""

from dataclasses import asdict
from typing import Any

from solver.model import Placement, Problem, teaching_hours
from solver.result import Result


def solution_document(problem: Problem, result: Result) -> dict[str, Any]:
    if not result.found:
        return {"status": result.status, "reasons": [str(reason) for reason in result.reasons]}
    return {
        "status": result.status,
        "hours": result.hours,
        "bound": result.bound,
        "teaching_hours": teaching_hours(problem, result.timetable),
        "own_cohort": result.own_cohort,
        "comfort": asdict(result.comfort),
        "seconds": round(result.seconds, 3),
        "notes": [str(note) for note in result.notes],
        "classes": [_class(problem, key, placed) for key, placed in result.timetable.items()],
        "grades": dict(result.grades),
    }


def _class(problem: Problem, key: str, placement: Placement) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "discipline": key,
        "professor": placement.professor,
        "slots": problem.week.cells(placement.slots),
    }
    if len(placement.professors) > 1:
        entry["professors"] = list(placement.professors)
    if placement.room is not None:
        entry["room"] = placement.room
    if placement.half is not None:
        entry["half"] = placement.half
    return entry

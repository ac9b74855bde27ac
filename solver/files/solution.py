"""Write a solution file."""

from dataclasses import asdict
from typing import Any

from solver.model import Problem
from solver.result import Result


def solution_document(problem: Problem, result: Result) -> dict[str, Any]:
    if not result.found:
        return {"status": result.status, "reasons": [str(reason) for reason in result.reasons]}
    return {
        "status": result.status,
        "hours": result.hours,
        "bound": result.bound,
        "teaching_hours": sum(map(problem.load, result.timetable)),
        "own_cohort": result.own_cohort,
        "comfort": asdict(result.comfort),
        "seconds": round(result.seconds, 3),
        "notes": [str(note) for note in result.notes],
        "classes": [
            {"discipline": key, "professor": professor, "slots": problem.week.cells(slots)}
            for key, (professor, slots) in result.timetable.items()
        ],
        "grades": dict(result.grades),
    }

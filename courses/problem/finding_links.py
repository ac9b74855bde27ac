"""The solver's findings, with links to the pages where they are mended."""

from typing import Any

from django.urls import reverse

from courses.curriculum.lesson_checks import lessons_text
from courses.display.stored_messages import pack
from courses.problem.term_data import TermData
from solver.diagnosis import Finding, Subject, SubjectKind, class_name
from solver.model import Cohort
from solver.text import Message, gettext_noop

_MOST_LINKS = 6


def pack_finding(data: TermData, finding: Finding) -> dict[str, Any]:
    return {
        "cause": pack(finding.cause),
        "remedy": pack(finding.remedy),
        "blocking": finding.blocking,
        "links": [_link(data, subject) for subject in finding.subjects[:_MOST_LINKS]],
    }


def outdated_lessons(data: TermData) -> list[Finding]:
    """A warning for each offering whose stated lessons no longer add up to its load."""
    findings = []
    for key, row in data.offerings.items():
        if row.stated_lessons != data.problem.offerings[key].lessons:
            cause = gettext_noop(
                "%(name)s asks for the lessons %(stated)s, which no longer add up to its %(slots)s "
                "slots. It is planned as %(planned)s."
            )
            values = {
                "name": class_name(data.problem, key),
                "stated": lessons_text(row.stated_lessons),
                "slots": data.problem.slot_count(key),
                "planned": lessons_text(data.problem.lesson_lengths(key)) or "0",
            }
            subject = Subject(SubjectKind.OFFERING, key)
            if row.lessons is None:
                subject = Subject(SubjectKind.DISCIPLINE, row.discipline.code)
            remedy = Message(gettext_noop("Correct its lessons."))
            findings.append(Finding(Message(cause, values), remedy, (subject,), blocking=False))
    return findings


def plain_reason(template: str) -> dict[str, Any]:
    return {"cause": pack(Message(template)), "remedy": None, "blocking": False, "links": []}


def _link(data: TermData, subject: Subject) -> dict[str, Any]:
    problem, (kind, key) = data.problem, subject
    if kind is SubjectKind.WEEK:
        return {"label": "", "url": reverse("week")}
    if isinstance(key, Cohort):
        label, pk = str(data.cohorts[key]), data.cohorts[key].pk
    elif kind is SubjectKind.PROFESSOR:
        label, pk = problem.professor_name(key), data.professor_pks[key]
    elif kind is SubjectKind.ROOM:
        if key not in data.room_pks:
            return {"label": key, "url": reverse("room-list")}
        label, pk = key, data.room_pks[key]
    elif kind is SubjectKind.OFFERING:
        label, pk = pack(class_name(problem, key)), data.offerings[key].pk
    else:
        label, pk = problem.disciplines[key].name, data.discipline_pks[key]
    return {"label": label, "url": reverse(f"{kind}-edit", args=[pk])}

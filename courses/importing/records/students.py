"""A list of students, who follow their cohort's curriculum or their course's only one."""

from django.utils.translation import gettext as _

from courses import models
from courses.importing.changes import Changes, Source
from courses.importing.records import whole_file
from courses.importing.records.frame import AS_IT_IS, Frame
from courses.importing.records.headings import period_in
from courses.importing.records.known import Known, code_and_name

_NONE = "-"


def read_students(
    plan: Changes, known: Known, frame: Frame, around: whole_file.Surroundings
) -> list[Source]:
    if "code" not in frame and "name" in frame:
        _find_by_name(plan, known, frame)
    if not all(name in frame for name in ("course", "curriculum", "group")):
        is_new = [not known.students.coded(code) for code in frame.texts("code")]
        whole_file.settle_course(plan, known, frame, around, is_new)
        _complete_the_new(plan, known, frame, is_new)
    return frame.sources("students")


def _find_by_name(plan: Changes, known: Known, frame: Frame) -> None:
    """A student is known by a name that only one of the user's own students has."""
    register, taken = known.students, set(models.Student.objects.values_list("code", flat=True))
    for row, name in enumerate(frame.texts("name")):
        named = register.named(name)
        if both := code_and_name(name):
            frame.put("code", row, both[0])
            frame.put("name", row, both[1])
        elif name and not named:
            while (code := register.make_up(name)) in taken:
                continue  # it is a namesake's, in a course that the user does not see
            frame.put("code", row, code)
            text = _("Students with no code were given one from their names, such as %(code)s.")
            plan.note(text % {"code": code})
        else:
            frame.put("code", row, named[0] if len(named) == 1 else "")


def _complete_the_new(plan: Changes, known: Known, frame: Frame, is_new: list[bool]) -> None:
    has_groups, has_curricula = "group" in frame, "curriculum" in frame
    courses = {text: known.courses.find(text) for text in set(frame.texts("course"))}
    rows = zip(frame.texts("course"), frame.texts("period"), frame.texts("group"), strict=True)
    for row, (written, period, group) in enumerate(rows):
        if not is_new[row] or not (course := courses[written]):
            continue
        groups = known.cohorts[course, period_in(period)]
        if not has_groups and len(groups) == 1:
            frame.put("group", row, group := min(groups))
        if not has_curricula:
            of_the_cohort = groups.get(group.upper() or "A")
            frame.put(
                "curriculum", row, _curriculum(plan, known, course, of_the_cohort) or AS_IT_IS
            )


def _curriculum(plan: Changes, known: Known, course: str, of_the_cohort: str | None) -> str | None:
    names = known.curricula[course]
    if of_the_cohort or len(names) == 1:
        plan.note(_("New students follow their cohort's curriculum, or their course's only one."))
        return of_the_cohort or names[0]
    if not names:
        return None
    text = _("Which curriculum do the new students of %(course)s follow?")
    answer = plan.questions.ask(
        f"follows:{course}",
        text % {"course": course},
        {name: name for name in names} | {_NONE: _("None of these")},
        names[-1],
        rows=1,
        is_remembered=False,
    )
    return None if answer == _NONE else answer

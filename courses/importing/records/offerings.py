"""A list of a term's offerings, which often says less of their cohorts than the workbook does."""

from collections import defaultdict

from django.utils.translation import gettext as _

from courses.importing.changes import Changes, Source
from courses.importing.records.frame import AS_IT_IS, Frame
from courses.importing.records.headings import period_in
from courses.importing.records.known import Known
from courses.importing.records.professors import teachers_in

_FEWEST_TO_DOUBT = 2


def read_offerings(plan: Changes, known: Known, frame: Frame) -> list[Source]:
    """What a row leaves unsaid is taken from the discipline's offering, or from the discipline."""
    codes = [known.disciplines.find(text) or text for text in frame.texts("discipline")]
    offered: dict[str, set[tuple[object, ...]]] = defaultdict(set)
    for code, *its_cohort in plan.term.offerings.values_list(
        "discipline__code", "cohort__course__code", "cohort__period", "cohort__group"
    ):
        offered[code].add(tuple(its_cohort))
    drop_halves_of_the_year(plan, known, frame, codes, offered)
    missing = [name for name in ("course", "period", "group") if name not in frame]
    for row, code in enumerate(codes) if missing else ():
        course = known.courses.find(frame["course"][row]) if "course" not in missing else None
        period = period_in(frame["period"][row]) if "period" not in missing else None
        fitting = [c for c in offered[code] if course in (None, c[0]) and period in (None, c[1])]
        own = known.homes.get(code, (None, None))
        groups = list(known.cohorts[course or own[0], period or own[1]])
        cohort = (
            fitting[0] if len(fitting) == 1 else (*own, groups[0] if len(groups) == 1 else AS_IT_IS)
        )
        for name, value in zip(("course", "period", "group"), cohort, strict=True):
            if name in missing:
                frame.put(name, row, value or "")
    if {"course", "period"} & {*missing}:
        plan.note(_("Offerings with no course or period were given those of their disciplines."))
    return frame.sources("offerings") + teachers_in(plan, known, frame, codes)


def drop_halves_of_the_year(
    plan: Changes,
    known: Known,
    frame: Frame,
    codes: list[str],
    offered: dict[str, set[tuple[object, ...]]],
) -> None:
    """Whatever its header, a column of only 1 and 2 that takes disciplines out of their own
    periods may be the half of the year."""
    periods = [period_in(text) for text in frame.texts("period")]
    if "period" not in frame.titles or not set(periods) <= {1, 2}:
        return
    moved = sum(
        code in known.homes
        and period != known.homes[code][1]
        and all(period != cohort[1] for cohort in offered.get(code, ()))
        for code, period in zip(codes, periods, strict=True)
    )
    if moved < _FEWEST_TO_DOUBT or 3 * moved < len(codes):
        return
    text = _("Column %(column)s puts %(count)s disciplines outside their own periods. What is it?")
    answer = plan.questions.ask(
        f"moved:{frame.name}",
        text % {"column": frame.titles["period"], "count": moved},
        {"half": _("The half of the year"), "period": _("The period of the course")},
        "half",
        rows=moved,
        is_remembered=False,
    )
    if answer == "half":
        del frame.cells["period"]


def offered_in(disciplines: Frame) -> list[Source]:
    """The offerings, and their cohorts, of a list of new disciplines that has groups or seats."""
    cohort = {"course": "course", "period": "period", "group": "group"}
    offerings = disciplines.view(**cohort, discipline="code", capacity="capacity")
    return disciplines.view(**cohort).sources("cohorts") + offerings.sources("offerings")

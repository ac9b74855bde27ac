"""Which candidates a plan's options leave to it, and whether those options can be met at all."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from courses.errors import RefusedError
from courses.planning.candidates.candidate import Candidate, Kind
from courses.planning.options import Mark, PlanOptions
from courses.problem.term_data import TermData
from solver.diagnosis import least_teaching_hours
from solver.model import Offering, with_only


class OptionsError(RefusedError):
    """A plan's options cannot be met. `field` names the one of `PlanOptions` that is at fault."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(cause)
        self.field = field


def is_allowed(candidate: Candidate, options: PlanOptions) -> bool:
    """Whether the options let a plan make this change."""
    if options.marks.get(candidate.key) == Mark.NEVER:
        return False
    if candidate.needs_professor:
        return options.may_hire or candidate.key in options.professors
    if candidate.is_uncounted and options.marks.get(candidate.key) != Mark.MUST:
        return False
    return options.may_withdraw or not candidate.withdraws


def _last_electives(candidates: Iterable[Candidate], options: PlanOptions) -> set[str]:
    """The keys of the closings that are not made, so that students keep enough electives to choose
    from. The fullest classes stay, unless they are marked to close."""
    if options.may_withdraw:
        return set()
    closings = [one for one in candidates if one.kind == Kind.CLOSE and is_allowed(one, options)]
    closings.sort(key=lambda one: (one.key not in options.marks, one.students, one.removes))
    choices = {choice for one in closings for choice in one.alternatives}
    closed, kept = set[str](), set[str]()
    for candidate in closings:
        going = closed.union(candidate.removes)
        if all(len(choice.offerings - going) >= choice.taken for choice in choices):
            closed = going
        else:
            kept.add(candidate.key)
    return kept


def offerings_under(
    data: TermData, candidates: Collection[Candidate], options: PlanOptions
) -> dict[str, Offering]:
    """The term's offerings with the candidates' beside them. Only what the candidates leave open
    is optional, and what the coordinator has marked is settled."""
    offerings = dict(data.problem.offerings)
    gone, staying = set[str](), _last_electives(candidates, options)
    for candidate in candidates:
        must = options.marks.get(candidate.key) == Mark.MUST
        if not is_allowed(candidate, options) or candidate.key in staying:
            gone.update(offering.id for offering in candidate.adds)
            continue
        merges = frozenset(() if must else candidate.removes)
        for offering in candidate.adds:
            least = offering.min_students
            if candidate.is_new_class and not offering.subgroup:
                least = options.sizes.smallest
            offerings[offering.id] = replace(
                offering, optional=not must, merges=merges, min_students=least
            )
        if must:
            gone.update(candidate.removes)
        elif candidate.kind == Kind.CLOSE:
            (key,) = candidate.removes
            offerings[key] = replace(offerings[key], optional=True, min_students=0)
    return {
        key: offering
        for key, offering in offerings.items()
        if key not in gone and gone.isdisjoint(offering.merges)
    }


def least_budget(
    data: TermData,
    courses: Collection[int],
    candidates: Collection[Candidate],
    options: PlanOptions,
) -> int:
    """A lower bound on the teaching hours of any plan. `data` may be the term's outline."""
    problem = replace(data.problem, offerings=offerings_under(data, candidates, options))
    others = {key for key in data.offerings if data.course_of(key) not in courses}
    return least_teaching_hours(with_only(problem, problem.offerings.keys() - others))


def validate_options(
    data: TermData, courses: Collection[int], candidates: Sequence[Candidate], options: PlanOptions
) -> None:
    """Raise an `OptionsError` for the first option that cannot be met."""
    known = {candidate.key: candidate for candidate in candidates}
    for field, keys in (("marks", options.marks), ("professors", options.professors)):
        if unknown := sorted(keys.keys() - known.keys()):
            cause = _("“%(key)s” is not among the candidates for this data and these class sizes.")
            raise OptionsError(field, cause % {"key": unknown[0]})
    for key, professor in options.professors.items():
        _validate_professor(data, known[key], professor)
    _validate_musts(
        [known[key] for key, mark in options.marks.items() if mark == Mark.MUST], options
    )
    least = least_budget(data, courses, candidates, options)
    if options.budget is not None and options.budget < least:
        cause = _(
            "The classes that must open take at least %(least)s teaching hours. Raise the budget, "
            "or let more classes be merged or closed."
        )
        raise OptionsError("budget", cause % {"least": least})


def _validate_professor(data: TermData, candidate: Candidate, professor: int) -> None:
    code = data.professor_codes.get(professor)
    if not candidate.is_new_class:
        cause = _("%(name)s is not a new class, so no professor can be named for it here.")
    elif code is None:
        cause = _("The professor named for %(name)s does not teach this term.")
    elif candidate.takes_any_professor or code in data.problem.qualified[candidate.discipline]:
        return
    else:
        cause = _("The professor named for %(name)s is not qualified for it. Qualify them first.")
    raise OptionsError("professors", cause % {"name": candidate.label})


def _validate_musts(musts: list[Candidate], options: PlanOptions) -> None:
    claimed: dict[str, Candidate] = {}
    last_electives = _last_electives(musts, options)
    for candidate in musts:
        if not is_allowed(candidate, options) or candidate.key in last_electives:
            cause = _("%(name)s must open, but has no professor. Name one, or allow hiring.")
            if candidate.kind == Kind.CLOSE:
                cause = _(
                    "%(name)s must close, but students have it due. Allow such disciplines to be "
                    "withdrawn, or remove the mark."
                )
            raise OptionsError("marks", cause % {"name": candidate.label})
        for key in candidate.offerings:
            if (rival := claimed.setdefault(key, candidate)) is not candidate:
                cause = _("%(name)s and %(other)s change the same class. Mark only one of them.")
                raise OptionsError("marks", cause % {"name": candidate.label, "other": rival.label})

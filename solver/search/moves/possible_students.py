"""Kernels that ask a class's possible students whether they have it, and when they are free.

Some students are followed as profiles and others seat by seat, so each question has two forms.
"""

from solver.grades.seats.arrays import Seats
from solver.grades.seats.assignment import slots_beside
from solver.jit import inlined, overlap, random_below
from solver.search.encoding.arrays import Model, State

_NEEDY_VOTES = 4
"""The vote of a student who would gain hours. One who would only change section has 1."""


@inlined
def taker_count(model: Model, seats: Seats | None, o: int) -> int:
    """How many profiles and seated students could take a class."""
    count = model.offerings[o].taker_end - model.offerings[o].first_taker
    if seats is not None:
        count += seats.sections[o].place_end - seats.sections[o].first_place
    return count


@inlined
def _describe_taker(
    model: Model, state: State, seats: Seats | None, o: int, n: int
) -> tuple[int, int, int, bool]:
    """Describe a class's nth taker: the slots that they could not give it, how many students they
    are, and whether they would gain hours by it."""
    offering = model.offerings[o]
    if seats is not None:
        place = n - (offering.taker_end - offering.first_taker)
        if place >= 0:
            w = seats.takers[seats.sections[o].first_place + place].wish
            student = seats.students[seats.wishes[w].student]
            lo, hi = slots_beside(seats, state.classes, w)
            is_needy = seats.wishes[w].option < 0 and student.value < student.ceiling
            return lo, hi, int(student.weight), is_needy
    taker, options = model.takers[offering.first_taker + n], model.students.options
    profile, standing = model.students.profiles[taker.profile], state.standings[taker.profile]
    lo, hi, is_needy = standing.lo, standing.hi, standing.below_ceiling
    its_class = options[taker.option].equivalence_class
    for i in range(profile.first_option, profile.option_end):
        if state.taken[i] and options[i].equivalence_class == its_class:
            held = state.classes[options[i].offering]
            lo, hi, is_needy = lo & ~held.lo, hi & ~held.hi, False
    return lo, hi, profile.weight, is_needy


@inlined
def sample_voters(model: Model, state: State, seats: Seats | None, o: int) -> int:
    """Draw some of a class's takers as the journal's voters, and return how many. The sample is
    small, so that each try at opening the class finds other times."""
    voters, takers = state.journal.voters, taker_count(model, seats, o)
    count = min(len(voters), takers)
    for j in range(count):
        n = random_below(state.generator, takers)
        lo, hi, students, is_needy = _describe_taker(model, state, seats, o, n)
        voters[j].lo, voters[j].hi = lo, hi
        voters[j].weight = students * (_NEEDY_VOTES if is_needy else 1)
    return count


@inlined
def free_students(model: Model, state: State, seats: Seats | None, o: int) -> int:
    """How many students could attend a class at its present times, and give up nothing for it."""
    held, total = state.classes[o], 0
    for n in range(taker_count(model, seats, o)):
        lo, hi, students, _ = _describe_taker(model, state, seats, o, n)
        total += 0 if overlap(held.lo, held.hi, lo, hi) else students
    return total


@inlined
def class_size(model: Model, state: State, seats: Seats | None, o: int) -> int:
    """About how many students a class has now."""
    offering, size = model.offerings[o], 0
    for i in range(offering.first_taker, offering.taker_end):
        taker = model.takers[i]
        size += state.taken[taker.option] * model.students.profiles[taker.profile].weight
    if seats is not None:
        size += seats.sections[o].seats - seats.sections[o].free
    return size

"""Where one class's lessons could lie, with its pins, if it had the week to itself."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from solver.model import FORTNIGHTLY, HALF_TERM, Problem, Week, has_slot, lesson_mask, union
from solver.model.findings import shape_name
from solver.rules.base import clause
from solver.text import Message, gettext_noop

Lengths = tuple[int, ...]


def shape_sentence(problem: Problem, offering: str) -> Message:
    """Say which lessons an offering has. It must be one that states them."""
    sentence = gettext_noop("%(who)s has lessons of %(shape)s, each on a different day.")
    if len(problem.offerings[offering].lessons) == 1:
        sentence = gettext_noop("%(who)s has one lesson of %(shape)s slots in a row.")
    return clause(sentence, problem, offering, shape=shape_name(problem, offering))


def regime_sentences(problem: Problem, offerings: Iterable[str]) -> list[Message]:
    """What a reader must know of those among some classes that meet in half of the weeks."""
    templates = {
        FORTNIGHTLY: gettext_noop("%(who)s meets every other week, in %(slots)s slots."),
        HALF_TERM: gettext_noop("%(who)s meets in one half of the term, in %(slots)s slots."),
    }
    regimes = {key: regime for key in offerings if (regime := problem.offerings[key].regime)}
    sentences = [
        clause(templates[regime], problem, key, slots=problem.slot_count(key))
        for key, regime in regimes.items()
    ]
    if len(set(regimes.values())) > 1:
        never_share = gettext_noop(
            "A fortnightly class and a half-term one cannot share a slot, since some weeks have "
            "both."
        )
        sentences.append(Message(never_share))
    return sentences


def teaching_times(problem: Problem) -> int:
    """The slots that are open to some class. A week that has mornings for the sake of Saturday's
    is no reason to advise a Monday morning."""
    in_use = union(offering.open_slots for offering in problem.offerings.values())
    return in_use or problem.week.all_slots


def can_lie_in(problem: Problem, offering: str, slots: int) -> bool:
    """Whether a class could lie inside a set of slots and keep its pinned slots."""
    record = problem.offerings[offering]
    if not record.pinned_slots:
        return problem.fits(offering, slots & record.open_slots)
    return _nearest_slots(problem, offering, slots, slots) is not None


def slots_to_open(problem: Problem, offering: str, usable: int) -> int:
    """The fewest slots of its shift that, with the usable ones, would hold a class. The shift
    itself must hold it."""
    slots = _nearest_slots(problem, offering, problem.offerings[offering].open_slots, usable)
    assert slots is not None
    return slots & ~usable


def _nearest_slots(problem: Problem, offering: str, within: int, usable: int) -> int | None:
    record, lengths = problem.offerings[offering], problem.lesson_lengths(offering)
    within &= record.open_slots
    if record.pinned_slots & ~within or sum(lengths) > within.bit_count():
        return None
    if len(record.lessons) > problem.week.days:
        return None
    return _lay_out(
        problem.week, lengths, bool(record.lessons), record.pinned_slots, within, usable & within
    )


@lru_cache(maxsize=2**14)
def _lay_out(
    week: Week, lengths: Lengths, on_different_days: bool, pinned: int, within: int, usable: int
) -> int | None:
    """The slots of the lessons inside `within` that stray least from `usable`, or None if they do
    not fit. It walks through the week, and keeps the best way to reach each slot with each set of
    lessons still to place."""
    starts = {length: week.starts_in(within, length) for length in set(lengths)}
    ways: dict[int, dict[Lengths, int]] = defaultdict(dict)
    ways[0][lengths] = 0

    def cost(held: int) -> tuple[int, int]:
        return (held & ~usable).bit_count(), held

    def reach(slot: int, left: Lengths, held: int) -> None:
        passed_a_pin = pinned & lesson_mask(0, slot) & ~held
        if not passed_a_pin and (left not in ways[slot] or cost(held) < cost(ways[slot][left])):
            ways[slot][left] = held

    for slot in range(week.size):
        next_day = week.slot(slot // week.slots_per_day + 1, 0)
        for left, held in ways[slot].items():
            reach(slot + 1, left, held)
            for length in set(left):
                if has_slot(starts[length], slot):
                    place = left.index(length)
                    free_from = next_day if on_different_days else slot + length
                    others = left[:place] + left[place + 1 :]
                    reach(free_from, others, held | lesson_mask(slot, length))
    return ways[week.size].get(())

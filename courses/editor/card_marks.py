"""What the editor adds to a draft's grids: pins, warnings, and the slots that cards can go to."""

from collections import defaultdict
from typing import NamedTuple

from courses import models
from courses.accounts.permissions import Access
from courses.display.grid_groups import ClassGroup
from courses.display.grids import Card
from courses.problem.term_data import term_outline
from courses.versions.storing import offerings_in
from solver.model import lesson_mask


class Marks(NamedTuple):
    """What the editor shows on a card."""

    warnings: list[str]
    editable: bool = False
    time_pinned: bool = False
    professor_pinned: bool = False
    room_pinned: bool = False


def open_slots(version: models.Version, group: ClassGroup) -> int:
    """Every slot that the group's cards could be moved to. A draft shows these even if empty."""
    if version.is_published:
        return 0
    data = term_outline(version.term)
    slots = 0
    for key in offerings_in(data, (item.uid for item in group.classes if item.lessons)):
        slots |= data.problem.offerings[key].open_slots
    return slots & version.clock.week.all_slots


def mark_cards(
    version: models.Version,
    access: Access,
    cards: list[Card],
    violations: list[tuple[set[str], str]],
) -> None:
    """Give each card its marks. A card can be edited if its offering still exists, its course is
    the user's, and the term's week is still the one that the draft was made in."""
    data = term_outline(version.term)
    warnings = defaultdict(list)
    for uids, text in violations:
        for uid in uids:
            warnings[uid].append(text)
    for card in cards:
        item = card.item
        if not (key := data.key_of_uid.get(item.uid)):
            card.marks = Marks(warnings[item.uid])
            continue
        offering = data.problem.offerings[key]
        card.marks = Marks(
            warnings[item.uid],
            editable=access.owns(item.course_id) and version.clock == data.clock,
            time_pinned=bool(offering.pinned_slots & lesson_mask(card.first, card.length)),
            professor_pinned=bool(offering.pinned_professors),
            room_pinned=data.problem.pins_room(key),
        )

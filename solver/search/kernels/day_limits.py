"""The kernels for limits by day, such as a professor's most slots in a day and their rest."""

from typing import Any

from solver.jit import Array, inlined, kernel


@inlined
def day_excess(limits: Array, first: int, end: int, hours: Array) -> int:
    """The fewest hours that must leave their day for a resource to meet a range of its limits.

    `hours` has its hours on each day. A limit lets some days go over, and those are taken to be
    the fullest.
    """
    excess = 0
    for i in range(first, end):
        for day in range(len(hours)):
            over = hours[day] - limits[i].slots
            if over > 0:
                fuller_days = 0
                for other in range(len(hours)):
                    wins_the_tie = hours[other] == hours[day] and other < day
                    fuller_days += hours[other] > hours[day] or wins_the_tie
                if fuller_days >= limits[i].days:
                    excess += over
    return excess


@inlined
def _broken_pauses(pauses: Array, first: int, end: int, cells: Array) -> int:
    """How many of a range of its pauses a resource breaks. `cells` are its own, by slot."""
    broken = 0
    for i in range(first, end):
        pause = pauses[i]
        if cells[pause.slot].lessons:
            is_broken = False
            for slot in range(pause.first_free, pause.free_end):
                is_broken |= cells[slot].lessons != 0
            broken += is_broken
    return broken


@kernel
def day_violations(resource: Any, limits: Array, pauses: Array, hours: Array, cells: Array) -> int:
    """Count a resource's violations of its limits by day and its pauses. Few resources have any,
    and inlining this into its many callers would slow both the search and its first compile."""
    excess = day_excess(limits, resource.first_day_limit, resource.day_limit_end, hours)
    return excess + _broken_pauses(pauses, resource.first_pause, resource.pause_end, cells)

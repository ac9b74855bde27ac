"""The kernel for limits by day, such as a professor's most slots in a day."""

from solver.jit import Array, kernel


@kernel
def day_excess(limits: Array, first: int, end: int, hours: Array) -> int:
    """The fewest hours that must leave their day for a resource to meet a range of its limits.

    `hours` has its hours on each day. A limit lets some days go over, and those are taken to be
    the fullest. Few resources have such limits, so this is called, and not melted into its callers.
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

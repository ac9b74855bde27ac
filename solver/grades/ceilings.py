"""The kernel for each profile's *ceiling*: a value that no timetable lets its grade exceed."""

from solver.grades.arrays import StudentDemand
from solver.jit import Array, inlined, kernel


@inlined
def _leads_its_class(demand: StudentDemand, first: int, i: int) -> bool:
    """Whether an option is the first of its equivalence class, whose options lie together."""
    options = demand.options
    return i == first or options[i].equivalence_class != options[i - 1].equivalence_class


@inlined
def _value_per_use(demand: StudentDemand, i: int) -> int:
    """An equivalence class's value, shared among the places that it takes in quotas."""
    uses = 0
    for q in range(demand.quota_uses.shape[1]):
        uses += demand.quota_uses[i, q]
    return (demand.options[i].best_equivalent_value + uses - 1) // uses


@inlined
def _most_within_quotas(demand: StudentDemand, p: int) -> int:
    """The value of all that no quota limits, and of each quota filled with its dearest."""
    profile, uses, total = demand.profiles[p], demand.quota_uses, 0
    first, end = profile.first_option, profile.option_end
    for i in range(first, end):
        if not _leads_its_class(demand, first, i):
            continue
        if not demand.options[i].uses_a_quota:
            total += demand.options[i].best_equivalent_value
            continue
        value = _value_per_use(demand, i)
        for q in range(profile.quota_count):
            places_left = demand.quota_limits[p, q] if uses[i, q] else 0
            for j in range(first, end):
                if places_left > 0 and uses[j, q] and _leads_its_class(demand, first, j):
                    theirs = _value_per_use(demand, j)
                    if theirs > value or (theirs == value and j < i):
                        places_left -= uses[j, q]
            total += value * max(min(places_left, uses[i, q]), 0)
    return total


@kernel
def find_ceilings(demand: StudentDemand, most_hours: Array, table: Array, seats: Array) -> None:
    """Set each profile's ceiling: its best choice of one option for each equivalence class that
    fits in `most_hours[p]`, whatever the times. `seats` gains the seats that those choices take.

    `table[i, h]` is the best value of h hours or fewer among the first i options.
    """
    for p in range(len(demand.profiles)):
        profile, hours_left = demand.profiles[p], most_hours[p]
        count, class_start = profile.option_end - profile.first_option, 0
        for hours in range(hours_left + 1):
            table[0, hours] = 0
        for i in range(count):
            option = demand.options[profile.first_option + i]
            if _leads_its_class(demand, profile.first_option, profile.first_option + i):
                class_start = i
            for hours in range(hours_left + 1):
                table[i + 1, hours] = table[i, hours]
                if option.load <= hours:
                    taking = table[class_start, hours - option.load] + option.value
                    table[i + 1, hours] = max(table[i, hours], taking)
        profile.ceiling = table[count, hours_left]
        if profile.quota_count:
            profile.ceiling = min(profile.ceiling, _most_within_quotas(demand, p))
        taken_class = -1
        for i in range(count - 1, -1, -1):
            option = demand.options[profile.first_option + i]
            is_taken = table[i + 1, hours_left] > table[i, hours_left]
            if is_taken and option.equivalence_class != taken_class:
                seats[option.offering] += profile.weight
                hours_left -= option.load
                taken_class = option.equivalence_class

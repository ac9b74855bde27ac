"""The lists of rules. The checker, the editor, the publish check, the search, the CP-SAT models,
the explanations and the diary all walk these, so a rule that is listed here holds everywhere."""

from solver.rules.base import ComfortTerm, HardRule
from solver.rules.comfort.disliked_slots import DISLIKED_SLOTS
from solver.rules.comfort.extra_days import COHORT_DAYS, PROFESSOR_DAYS
from solver.rules.comfort.full_evenings import FULL_EVENINGS
from solver.rules.comfort.holes import COHORT_HOLES, PROFESSOR_HOLES
from solver.rules.comfort.long_waits import LONG_WAITS
from solver.rules.comfort.oversized_rooms import OVERSIZED_ROOMS
from solver.rules.comfort.placeholders import PLACEHOLDERS
from solver.rules.comfort.professor_disliked import PROFESSOR_DISLIKED
from solver.rules.comfort.professor_unpreferred import PROFESSOR_UNPREFERRED
from solver.rules.comfort.room_changes import ROOM_CHANGES
from solver.rules.comfort.unpreferred_disciplines import UNPREFERRED_DISCIPLINES
from solver.rules.hard.all_placed import PLACED
from solver.rules.hard.availability import AVAILABILITY, ROOM_AVAILABILITY
from solver.rules.hard.clash import COHORT_CLASH, PROFESSOR_CLASH, ROOM_CLASH
from solver.rules.hard.contract import CONTRACT
from solver.rules.hard.has_a_half import HALF
from solver.rules.hard.lesson_shape import LESSONS
from solver.rules.hard.max_days import MAX_DAYS
from solver.rules.hard.max_per_day import MAX_PER_DAY
from solver.rules.hard.pins import PINS
from solver.rules.hard.professors_and_room import CANDIDATES
from solver.rules.hard.rest import REST
from solver.rules.hard.shift import SHIFT
from solver.rules.hard.teaching_budget import PAYROLL

SHAPING_RULES: tuple[HardRule, ...] = (PLACED, LESSONS, HALF, CANDIDATES)
"""The rules that say what a timetable is made of. No search or model goes without them."""

HARD_RULES: tuple[HardRule, ...] = (
    *SHAPING_RULES,
    AVAILABILITY,
    CONTRACT,
    MAX_PER_DAY,
    MAX_DAYS,
    REST,
    PROFESSOR_CLASH,
    COHORT_CLASH,
    ROOM_CLASH,
    ROOM_AVAILABILITY,
    SHIFT,
    PINS,
    PAYROLL,
)
"""All the hard rules, in the order in which violations and explanations name them."""

WEEKLY_RULES: tuple[HardRule, ...] = (*SHAPING_RULES, CONTRACT, PINS, PAYROLL)
"""The rules that speak the timetable that repeats, and say nothing of a make-up lesson or a
substitute on one date. Every other hard rule judges those too."""

COMFORT_TERMS: tuple[ComfortTerm, ...] = (
    DISLIKED_SLOTS,
    COHORT_HOLES,
    COHORT_DAYS,
    FULL_EVENINGS,
    PROFESSOR_HOLES,
    PROFESSOR_DAYS,
    PROFESSOR_DISLIKED,
    PROFESSOR_UNPREFERRED,
    UNPREFERRED_DISCIPLINES,
    PLACEHOLDERS,
    LONG_WAITS,
    ROOM_CHANGES,
    OVERSIZED_ROOMS,
)

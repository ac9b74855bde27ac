"""The weights of the comfort terms, and their counts in a timetable."""

from dataclasses import dataclass, fields


@dataclass(frozen=True)
class Comfort:
    """One number for each comfort term: a weight, or a count."""

    disliked_slots: int = 0
    cohort_holes: int = 0
    cohort_days: int = 0
    full_evenings: int = 0
    professor_holes: int = 0
    professor_days: int = 0
    professor_disliked: int = 0
    professor_unpreferred: int = 0
    unpreferred_disciplines: int = 0
    placeholders: int = 0

    def cost(self, weights: "Comfort") -> int:
        return sum(getattr(self, name) * getattr(weights, name) for name in COMFORT_TERMS)


COMFORT_TERMS = tuple(term.name for term in fields(Comfort))
MAX_WEIGHT = 1000
DEFAULT_WEIGHTS = Comfort(
    disliked_slots=5,
    cohort_holes=4,
    cohort_days=2,
    full_evenings=2,
    professor_holes=2,
    professor_days=3,
    professor_disliked=3,
    professor_unpreferred=1,
    unpreferred_disciplines=2,
    placeholders=100,
)

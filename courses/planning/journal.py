"""What accepting a plan did to the term's rows, kept so that it can be undone."""

from dataclasses import dataclass, field


@dataclass
class Journal:
    """All its numbers are rows'. It is stored as JSON."""

    originals: str
    """The offerings that were changed or withdrawn, as Django serialises them: with their row
    numbers, uids, pins and links. No student had one locked, or no plan would have touched it."""
    last_offering: int
    """The term's newest before the plan. One that is newer was not there beside the originals."""
    withdrawn: list[str] = field(default_factory=list)
    """The uids of those originals that were deleted."""
    budget: list[int] = field(default_factory=list)
    """The term's budget before and after, if it had to be raised."""
    offerings: list[int] = field(default_factory=list)
    """Those that were made, as are the cohorts and the placeholders."""
    cohorts: list[int] = field(default_factory=list)
    placeholders: list[int] = field(default_factory=list)
    qualifications: list[tuple[int, int]] = field(default_factory=list)
    """(professor, discipline), for those who were named for a class."""

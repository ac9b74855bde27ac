"""Which stored offering a row stands for, when they differ only in their subgroup.

The subgroup is part of an offering's key. Taken strictly, typing one into an exported row would add
an offering beside the old one, and so would every row of a file that knows nothing of subgroups.
"""

from collections import defaultdict

from courses.importing.changes import Entry, Key
from courses.importing.columns import Row

OLD_SUBGROUP = "old_subgroup"
"""In a row whose subgroup changes: the one under which it is stored."""
_SUBGROUP = 4
"""Its place in an offering's key."""


def match_subgroups(entries: dict[Key, Entry], stored: dict[Key, Row]) -> dict[Key, Entry]:
    """The entries, with one that has no column for the subgroup repeated for each subgroup. A
    stored offering that an entry splits, or makes whole again, is moved to that entry's key."""
    siblings = defaultdict(list)
    for key in stored:
        siblings[key[:_SUBGROUP]].append(key)
    matched = dict(entries)
    for key, entry in entries.items():
        if key in stored or entry.row.get("repeat"):
            continue
        found = [other for other in siblings[key[:_SUBGROUP]] if other in stored]
        unnamed = [other for other in found if other not in entries]
        if "subgroup" not in entry.row and found:
            del matched[key]
            matched |= dict.fromkeys(unnamed, entry)
        elif len(found) == len(unnamed) == 1 and "" in (key[-1], unnamed[0][-1]):
            stored[key] = stored.pop(unnamed[0]) | {OLD_SUBGROUP: unnamed[0][-1]}
    return matched

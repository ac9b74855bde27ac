"""How a weekly load is split into lessons."""


def split_load(slots: int, stated: tuple[int, ...]) -> tuple[int, ...]:
    """The lengths of the lessons that fill so many slots, longest first. Unless some are stated
    they are pairs, and a single for an odd count."""
    if stated:
        return tuple(sorted(stated, reverse=True))
    pairs, singles = divmod(slots, 2)
    return (2,) * pairs + (1,) * singles

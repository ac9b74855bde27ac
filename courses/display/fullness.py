"""When a class is called full. Every page goes by the seats that its version stores."""


def is_full(students: int, seats: int | None) -> bool:
    """Whether no seat is left. An overfull class is full too."""
    return seats is not None and students >= seats


def is_overfull(students: int, seats: int | None) -> bool:
    return seats is not None and students > seats

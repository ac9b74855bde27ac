"""The part of the search that knows who sits where: see `solver.grades.seats.arrays`."""

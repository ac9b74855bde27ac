"""One file for each hard rule of a timetable. `solver.rules.catalogue` lists them."""

"""The default engine: simulated annealing over slots and professors. See docs/solver.md."""

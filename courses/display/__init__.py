"""Results as people read them: grids, labels and the solver's sentences."""

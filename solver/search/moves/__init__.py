"""The moves of the annealing. Each makes its changes in the state, to be kept or undone."""

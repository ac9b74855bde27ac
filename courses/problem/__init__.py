"""From a term's rows to the solver's `Problem`."""

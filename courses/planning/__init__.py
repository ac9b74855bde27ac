"""Which classes to open, merge and close: demand, candidates, plans and their acceptance."""

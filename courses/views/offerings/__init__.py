"""Which classes to open: the demand, and plans."""

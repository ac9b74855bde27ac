"""One file for each comfort term. `solver.rules.catalogue` lists them."""

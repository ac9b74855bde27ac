"""The stages of a search, which `solver.search.engine` runs in turn."""

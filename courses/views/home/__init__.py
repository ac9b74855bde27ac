"""The home page, the first steps and the next term."""

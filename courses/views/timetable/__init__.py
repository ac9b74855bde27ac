"""A version's pages: its grid, its review, its classes and its publishing."""

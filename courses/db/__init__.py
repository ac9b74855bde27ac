"""Helpers for the database and the shared cache: bulk writes, search, revisions and migrating."""

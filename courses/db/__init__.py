"""Helpers for the database: bulk writes, text search and revisions."""

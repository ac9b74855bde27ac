"""The REST API for the college's academic system. docs/api.md describes it."""

"""Stored timetables: storing, comparing and publishing them, and what has outdated them."""

"""Cells that people fill in their own words. Nothing here knows a sheet or the database."""

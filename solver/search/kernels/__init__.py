"""Compiled functions that keep a timetable's violations, grades and costs up to date."""

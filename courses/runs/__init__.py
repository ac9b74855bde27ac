"""Generating a timetable: starting a run, and the job that a worker does for it."""

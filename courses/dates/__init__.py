"""Turns the weekly timetable into real dates. It only reads: `courses.diary` makes changes."""

"""Timetables as colleges keep them: `layouts` reads the lessons, and the rest makes a college."""

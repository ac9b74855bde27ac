"""From the weekly timetable to real dates. It only reads: `courses.diary` makes the changes."""

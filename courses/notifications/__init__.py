"""What is mailed, to whom and when.

- `timetable_news`: a publication, or the answer to a request. `courses.apps` connects the signals.
- `lesson_news`: a change to one lesson, in the diary.
- `reminders`, and the invitations in `sending`: when someone asks for them on a page.
"""

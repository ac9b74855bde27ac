"""The term's real dates: its weeks, single lessons and the hours given."""

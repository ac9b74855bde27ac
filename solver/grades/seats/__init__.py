"""Who sits where, among the students who want a class with fewer seats than takers."""

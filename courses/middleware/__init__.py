"""What is done to every request before a view sees it."""

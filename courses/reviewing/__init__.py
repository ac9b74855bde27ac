"""What a coordinator should know of a version before publishing it."""

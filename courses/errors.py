class RefusedError(Exception):
    """Something that a user asked for cannot be done. The text says why, in their language."""

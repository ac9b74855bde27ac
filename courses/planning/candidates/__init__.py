"""What a plan could open, merge or close, and the demand behind it."""

"""Writing a plan's decisions into the term, and taking them back."""

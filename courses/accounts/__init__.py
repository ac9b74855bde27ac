"""Who has an account, how they get it, and their rights over their data."""

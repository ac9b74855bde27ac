"""What becomes of a row whose word, student or discipline is not known."""

"""From one term to the next: results, the rollover, and the entrants who are expected."""

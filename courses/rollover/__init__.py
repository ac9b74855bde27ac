"""From one term to the next: results, promotion, entrants and the next offerings."""

"""The lessons that are really given: counting them, and changing single dates and weeks."""

"""The forms of the pages, and the fields and widgets that they share."""

"""The lists and forms of the college's records, and importing them."""

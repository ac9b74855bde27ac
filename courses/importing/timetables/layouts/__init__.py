"""From a sheet in any usual layout to one list of lessons. Nothing here reads the database."""

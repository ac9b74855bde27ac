"""Results as people read them: grids, agendas and labels."""

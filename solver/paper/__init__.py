"""Silva, Machado and Campos's AG-MaxHorario with GRASP-MaxAlocação. See docs/paper.md."""

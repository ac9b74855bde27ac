"""Running an installation: backups, upgrades, the demo."""

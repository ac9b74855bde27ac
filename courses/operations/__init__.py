"""Running an installation: backups, upgrades, recovery from crashes, and the demo."""

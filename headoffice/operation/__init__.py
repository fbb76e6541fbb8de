"""Running head office for years: checks, backups, restoring and metrics."""

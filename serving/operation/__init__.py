"""What keeps any of our servers running for years: its lock, backups, log and metrics."""

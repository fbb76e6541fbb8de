"""Running a store for years: checks, backups, restoring, retention and metrics."""

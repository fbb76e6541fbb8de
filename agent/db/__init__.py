"""The store's SQLite database."""

"""Head office's database: SQLite for a few stores, PostgreSQL for a chain."""

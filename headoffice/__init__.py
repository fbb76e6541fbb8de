"""The central server: ingest, keepers, the registry, draws and reports."""

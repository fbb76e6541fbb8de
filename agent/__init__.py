"""The store service: database, checkout, HTTP API and background work."""

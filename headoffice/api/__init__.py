"""Head office's HTTP routes, one module a subject."""

"""Campaign files: their sections, and reading them."""

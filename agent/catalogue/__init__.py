"""The shop's own catalogue of goods."""

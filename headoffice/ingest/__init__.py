"""What stores send up: each event is stored whole, and applied exactly once."""

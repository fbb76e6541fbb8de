"""Slips: their wording, the durable queue, and the workers that print them."""

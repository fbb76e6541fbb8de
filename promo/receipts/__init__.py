"""Judging registered receipts and actions. A store and head office run the same code."""

"""Receipts and actions, judged across the chain."""

"""Registered receipts, actions, points and guaranteed prizes."""

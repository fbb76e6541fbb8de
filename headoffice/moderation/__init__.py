"""Receipts from outside the chain, and members who need a look."""

"""The store's ledger: lots, their entries, and what open sales hold."""

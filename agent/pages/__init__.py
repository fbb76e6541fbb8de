"""The store manager's pages."""

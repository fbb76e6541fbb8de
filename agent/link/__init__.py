"""The store's link to head office: what it sends, what it is told, and what it asks for."""

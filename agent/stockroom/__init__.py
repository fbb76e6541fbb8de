"""The manager's side of stock: what is left, how long it lasts, and recording what changes."""

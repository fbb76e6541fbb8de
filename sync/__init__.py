"""The messages between a store and head office, and the store's side of the exchange."""

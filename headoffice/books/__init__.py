"""The chain's books: members, lots and sales, and who keeps each."""

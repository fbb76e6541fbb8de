"""Draws held on the chain's own books: registries, winners and their proof."""

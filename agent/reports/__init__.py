"""Figures and look-ups for the store's manager, in the pages and in the terminal alike."""

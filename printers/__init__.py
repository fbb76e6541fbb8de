"""Slip layout, ESC/POS bytes, transports and printer status."""

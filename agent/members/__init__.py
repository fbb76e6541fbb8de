"""Members: finding them, signing them up, and what their card holds."""

"""Guaranteed and drawn prizes, from won to delivered."""

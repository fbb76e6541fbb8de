"""Pricing a basket and a refund. docs/pricing.md explains the stages with worked tables."""

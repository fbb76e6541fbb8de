"""Installs Fishka as a service. It runs before any library is there, and so uses none."""

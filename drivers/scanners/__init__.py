"""Barcode scanners on a serial port or the keyboard, and what their scans mean."""

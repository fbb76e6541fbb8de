"""Scanners, the camera and image decoding."""

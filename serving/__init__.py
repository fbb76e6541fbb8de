"""What any of our servers needs: a clock, a guarded JSON API, a socket and its own files."""

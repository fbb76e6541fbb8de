"""The command line and the demo: wires the other packages and holds no rule."""

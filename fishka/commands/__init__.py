"""One module a command. Heavy imports stay inside the functions, so `--help` is quick."""

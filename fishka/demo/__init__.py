"""The demo: a temporary store, a real agent, and a short day played over HTTP."""

"""One module a screen. A screen is built when shown and destroyed when left."""

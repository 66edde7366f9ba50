"""The game on the bases of one matroid."""

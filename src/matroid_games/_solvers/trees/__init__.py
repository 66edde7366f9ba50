"""The spanning-tree game."""

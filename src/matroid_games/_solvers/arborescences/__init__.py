"""The arborescence game."""

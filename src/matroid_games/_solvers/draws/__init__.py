"""Draws that keep every usage of a rotation, but come from far more pure strategies than it lists."""

"""Matroids: their definitions and validation. How to solve games on them is not here."""

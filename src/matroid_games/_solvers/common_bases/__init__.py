"""The game on the common bases of two matroids."""

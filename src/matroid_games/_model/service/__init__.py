"""Who is served over links without capacities, and who is cut off when one fails. The check uses this too."""

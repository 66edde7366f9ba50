"""The algorithms. Here elements are the numbers 0 to m − 1, and input is already valid."""

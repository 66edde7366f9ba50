"""Show a solution to people."""

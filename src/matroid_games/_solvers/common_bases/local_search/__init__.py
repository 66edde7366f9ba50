"""The quick way to decompose, which may give up: local search by exchange cycles."""

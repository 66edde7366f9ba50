"""The cheapest new links for the tree game. `goals.py` is the way in."""

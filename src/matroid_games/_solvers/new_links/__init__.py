"""The cheapest new links for the tree game. `goals.py` lowers the value, and `savings.py` what is cut off."""

"""A game's cheapest usage as a function of a target payoff: for hardening, running cost and several attacks."""

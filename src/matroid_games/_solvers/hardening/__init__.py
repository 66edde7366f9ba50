"""From a target or a budget to a game's cheapest usage, and back to what is bought."""

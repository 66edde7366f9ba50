"""From a game and a goal to a checked plan. May use all that the rest of the interface uses."""

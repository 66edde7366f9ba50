"""Read a network, find where it is weak, and draw today's spanning tree."""

from pathlib import Path

import matroid_games as mg

game = mg.read_game(Path(__file__).with_name("valley.csv"))
result = mg.solve(game)

print(f"The best attack gains {result.value}, about {float(result.value):.3f}.")
for level in result.levels:
    print(f"  {float(level.payoff):.3f} on", "; ".join(f"{link[0]} to {link[1]}" for link in level.elements))
print("Today's tree:", "; ".join(sorted(f"{link[0]} to {link[1]}" for link in result.defender.sample())))

"""Common bases: connect five cities with leased lines, taking at most two from any one carrier."""

import matroid_games as mg

lines_of = {
    "Red": [("A", "B"), ("B", "C"), ("C", "D"), ("D", "E"), ("E", "A")],
    "Blue": [("A", "C"), ("B", "D")],
    "Green": [("C", "E")],
}
lines = [line for own in lines_of.values() for line in own]
connects = mg.GraphicMatroid(lines)
spreads_the_business = mg.PartitionMatroid(lines, lines_of.values(), limits=[2, 2, 2])
result = mg.solve(mg.CommonBaseGame(connects, spreads_the_business))

print(f"With the limit, the best tap is on a line in use {result.value} of the time.")
print(f"Without it, {mg.solve(mg.BaseGame(connects)).value} of the time.")
for probability, tree in result.defender:
    print(f"{float(probability):6.1%}:", ", ".join(sorted(map("".join, tree))))

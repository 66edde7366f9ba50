"""Send updates from headquarters to every office over one-way channels, one of which is tapped."""

import matroid_games as mg

chance_that_a_tap_works = {
    ("HQ", "Lisbon"): 0.5,
    ("HQ", "Oslo"): 0.8,
    ("HQ", "Vienna"): 0.9,
    ("Lisbon", "Oslo"): 0.4,
    ("Oslo", "Vienna"): 0.6,
    ("Vienna", "Lisbon"): 0.7,
    ("Oslo", "Tallinn"): 0.9,
    ("Vienna", "Tallinn"): 0.6,
}
result = mg.solve(mg.ArborescenceGame(list(chance_that_a_tap_works), "HQ", p=chance_that_a_tap_works))

print(f"An update is overheard with probability {result.value}. The tap goes on one of {list(result.attacker)}.")
for probability, arcs in result.defender:
    print(f"{float(probability):6.1%}:", ", ".join(f"{tail} -> {head}" for tail, head in sorted(arcs)))

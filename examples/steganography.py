"""Hide three bits in an image of eight regions, against a warden who inspects one region.

A change shows easily in a smooth region and hardly at all in a busy one. Using only the busiest three
would tell the warden where to look, so the sender spreads the risk.
"""

import matroid_games as mg

chance_of_detection = {
    "sky": 0.9,
    "wall": 0.8,
    "face": 0.6,
    "water": 0.5,
    "roof": 0.4,
    "gravel": 0.3,
    "leaves": 0.25,
    "fur": 0.2,
}
game = mg.BaseGame(mg.UniformMatroid(chance_of_detection, rank=3), p=chance_of_detection)
result = mg.solve(game)

print(f"The warden detects the message with probability {result.value}, about {float(result.value):.1%}.")
for region, usage in result.defender.usage.items():
    print(f"  {region:<7} used {float(usage):6.1%}   inspected {float(result.attacker.get(region, 0)):6.1%}")
print("Hide this message in:", ", ".join(sorted(result.defender.sample())))

"""Assign guards to posts each night, against someone who bribes one guard to look away at one post."""

import matroid_games as mg

posts_of = {"guard 1": ["gate", "vault"], "guard 2": ["gate", "roof", "vault"], "guard 3": ["roof", "vault"]}
loss_at = {"gate": 4, "roof": 2, "vault": 10}
bribe_of = {"guard 1": 1, "guard 2": 2, "guard 3": 0.5}

pairs = [(guard, post) for guard, posts in posts_of.items() for post in posts]
game = mg.MatchingGame(pairs, p=[loss_at[post] for _, post in pairs], cost=[bribe_of[guard] for guard, _ in pairs])
result = mg.solve(game)

print(f"The best bribe gains {result.value} on average.")
for probability, roster in result.defender:
    print(f"{float(probability):6.1%}:", ", ".join(f"{guard} at the {post}" for guard, post in sorted(roster)))

"""A matroid of your own, from one function: which backup jobs can all meet their deadlines?

One job runs each hour. An intruder waits on one server, and gains its worth if that job runs tonight.
"""

import matroid_games as mg

deadline = {"mail": 1, "payroll": 1, "wiki": 2, "orders": 2, "logs": 2, "designs": 4, "archive": 4, "chat": 4}
worth = {"mail": 5, "payroll": 9, "wiki": 2, "orders": 8, "logs": 1, "designs": 7, "archive": 3, "chat": 4}


def can_all_run(jobs: frozenset[str]) -> bool:
    return all(hour <= due for hour, due in enumerate(sorted(deadline[job] for job in jobs), start=1))


matroid = mg.OracleMatroid(deadline, can_all_run)
matroid.check_axioms()
result = mg.solve(mg.BaseGame(matroid, p=worth))

print(f"The intruder gains {result.value} on average.")
for level in result.levels:
    print(f"  {level.payoff} from {', '.join(level.elements)}")
for probability, jobs in result.defender:
    print(f"On {float(probability):5.1%} of nights run {', '.join(sorted(jobs))}")

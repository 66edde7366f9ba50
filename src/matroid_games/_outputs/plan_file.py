"""Write a plan file, as docs/formats.md describes it."""

import json

from matroid_games._model.hardening import PLAN_FORMAT, Advice
from matroid_games._model.labels import to_json
from matroid_games._outputs.solution_file import by_element, entry_lines, object_text, solution_text


def plan_text(advice: Advice) -> str:
    fields = {"format": str(PLAN_FORMAT)}
    fields |= {name: json.dumps(str(getattr(advice, name))) for name in ("by", "target", "spend", "least")}
    fields |= {"changes": by_element("amount", advice.amounts), "witness": by_element("weight", advice.witness)}
    if advice.candidates:
        pairs, weights, _ = advice.candidates
        offers = zip(pairs, advice.price[len(advice.price) - len(pairs) :], weights.p, weights.cost, strict=True)
        fields["candidates"] = entry_lines(
            f'"source": {json.dumps(to_json(source))}, "target": {json.dumps(to_json(target))}, '
            f'"price": "{price}", "p": "{p}", "cost": "{cost}"'
            for (source, target), price, p, cost in offers
        )
    else:
        prices = list(map(str, advice.price))
        fields["price"] = json.dumps(prices if len(set(prices)) > 1 else prices[0])
    if advice.savings:
        saved = by_element("amount", advice.savings.by_purchase)
        fields["goal"] = json.dumps(advice.goal)
        fields["cut_off"] = f'{{"before": "{advice.savings.before}", "savings": {saved}}}'
    fields["solution"] = solution_text(advice.answer).rstrip().replace("\n", "\n  ")
    return object_text(fields)

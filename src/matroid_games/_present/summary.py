"""The answer in plain words, on one screen of 80 columns by 24 lines."""

import heapq
import textwrap
from collections.abc import Hashable

from gmpy2 import mpq
from rich.cells import cell_len, set_cell_size

from matroid_games._games.columns import listed_columns
from matroid_games._games.game import Game
from matroid_games._solution import Level, Solution
from matroid_games._text import counted, decimal, digits_of, is_short, printable
from matroid_games._verify.proof import Verdict

_WIDTH = 79
_TARGETS_SHOWN = 4
_LEVELS_SHOWN = 4


def summary(game: Game, solution: Solution) -> str:
    source = f" on {_cut(printable(game._source.name), 26)}" if game._source else ""
    lines = [
        f"{game._kind.title}{source}: {game._size()}",
        f"  p (gain from a hit): {game._origins['p']}",
        f"  cost of an attack:   {game._origins['cost']}",
        *[f"  numbers left unused: {listed_columns(game._unused_columns)}"] * bool(game._unused_columns),
        "",
        f"Value: {_value(solution)}",
        *textwrap.wrap(_meaning(game, solution), _WIDTH, initial_indent="  ", subsequent_indent="  "),
        "",
        *_targets(game, solution),
        *_levels(game, solution.levels),
        "",
        _defence(game, solution),
        _proof(solution, solution.proved),
    ]
    return "\n".join(_cut(line, _WIDTH) for line in lines)


def verdict_text(solution: Solution, verdict: Verdict) -> str:
    if not verdict.proved:
        return (
            f"Half checked: the attacker's strategy secures {_figure(mpq(verdict.lower))}.\n"
            "The solution has no defender's strategy, so the true value could be higher."
        )
    levels = "" if solution.levels is None else "\nThe defender is the refined one, and the levels hold."
    return f"Value: {_value(solution)}\n{_proof(solution, verdict.proved)}{levels}"


def _cut(text: str, width: int) -> str:
    return text if cell_len(text) <= width else set_cell_size(text, width - 3) + "..."


def _figure(value: mpq, exact: bool = True) -> str:
    """A short fraction with its decimal, or else the decimal alone."""
    rounded = decimal(value)
    if not (exact and is_short(value)):
        return f"about {rounded}"
    if value.denominator == 1:
        return str(value)
    return f"{value} = {rounded}" if mpq(rounded) == value else f"{value}, about {rounded}"


def _value(solution: Solution) -> str:
    value = mpq(solution.value)
    if solution.lower != solution.upper:
        gap = mpq(solution.upper - solution.lower)
        return f"about {decimal(value, 9)} (between bounds {decimal(gap, 2)} apart)"
    if is_short(value):
        return _figure(value)
    return f"about {decimal(value, 9)} (a fraction of {digits_of(value):,} digits; --json saves it whole)"


def _meaning(game: Game, solution: Solution) -> str:
    weights, noun = game._weights, game._kind.element
    if solution.value <= 0:
        return "No attack is worth its cost against the best defence: none gains more than this on average."
    if (weights.p == 1).all() and not weights.cost.any():
        if solution.value == 1:
            return f"Some {noun} is in every {game._kind.strategy}, so an attack on it always hits."
        return (
            f"Against the best defence, the best attack finds its {noun} in use "
            f"{_percent(mpq(solution.value))} of the time. No way of randomising makes that rarer."
        )
    return (
        "Against the best defence, the best attack gains this much on average, after its cost. "
        "No way of randomising concedes less."
    )


def _percent(share: mpq) -> str:
    """Never rounded to certainty or to nothing."""
    text = f"{float(share):.1%}".replace(".0%", "%")
    return text if share in (0, 1) else {"0%": "<0.1%", "100%": ">99.9%"}.get(text, text)


def _targets(game: Game, solution: Solution) -> list[str]:
    kind, attacker = game._kind, solution.attacker
    shown = heapq.nlargest(_TARGETS_SHOWN, attacker, key=attacker.__getitem__)
    share = f"{len(shown)} of {len(attacker):,}" if len(shown) < len(attacker) else f"{len(shown)}"
    heading = f"{kind.element.capitalize()}s to worry about ({share})"
    lines = [f"{heading:<56}{'attacked':>10}{'in use':>10}"]
    for element in shown:
        name = set_cell_size(_cut(kind.spell(element), 53), 54)
        lines.append(f"  {name}{_percent(mpq(attacker[element])):>10}{_usage(game, solution, element):>10}")
    return lines


def _usage(game: Game, solution: Solution, element: Hashable) -> str:
    """An attacked element pays the value, which fixes its usage unless it is safe."""
    index = game.elements.index(element)
    p, cost = game._weights.p[index], game._weights.cost[index]
    return _percent(min(max((mpq(solution.value) + cost) / p, mpq(0)), mpq(1))) if p else "-"


def _levels(game: Game, levels: list[Level] | None) -> list[str]:
    if levels is None:
        return []
    kind, shown = game._kind, levels[:_LEVELS_SHOWN]
    share = f"{len(shown)} of {len(levels):,}" if len(shown) < len(levels) else f"{len(shown)}"
    lines = ["", f"Levels of exposure ({share}): what an attack on each {kind.element} gains"]
    payoffs = [decimal(mpq(level.payoff)) for level in shown]
    counts = [counted(len(level.elements), kind.element) for level in shown]
    for level, payoff, count in zip(shown, payoffs, counts, strict=True):
        start = f"  {payoff:<{max(map(len, payoffs))}}  {count:<{max(map(len, counts))}}  "
        lines.append(start + ", ".join(map(kind.spell, level.elements[:_WIDTH])))
    return lines


def _defence(game: Game, solution: Solution) -> str:
    kind = game._kind
    if solution.defender is None:
        return f"Defence: not computed. Leave out --no-defender to get the {kind.strategies}."
    if len(solution.defender) == 1:
        return f"Defence: one {kind.strategy}, all the time. --json saves it."
    return f"Defence: a mix of {len(solution.defender):,} {kind.strategies}. --json saves it, for `sample`."


def _proof(solution: Solution, proved: bool) -> str:
    if not proved:
        return "Half checked: the attack secures the value, but there is no defence to check."
    if solution.exact:
        return "Proved exactly: neither side can do better against the other."
    return "Proved within bounds: exact numbers would be very long (see --tolerance 0)."

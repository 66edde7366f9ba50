"""One self-contained web page. Users' text reaches it only escaped, or as JSON that scripts show as text."""

import base64
import hashlib
import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files
from itertools import islice
from string import Template
from typing import Any

import numpy as np

from matroid_games._base.arrays import Floats
from matroid_games._base.text import counted, decimal, printable
from matroid_games._networks.columns import listed_columns
from matroid_games._outputs import drawing, words
from matroid_games._outputs.page.chart import chart_svg
from matroid_games._outputs.report import Report, Table

_SCRIPTS = ["common.js", "camera.js", "network.js", "bars.js", "rotation.js", "table.js", "start.js"]
_MOST_CHANGES = 1_500_000  # of the rotation


def page_text(report: Report, plan_html: str = "", purchases: Sequence[str] = ()) -> str:
    """`purchases` describe what is bought on each element of `report.bought`."""
    kind, table = report.kind, report.table
    data, left_out = _data(report, table, purchases)
    script = "".join(map(_asset, _SCRIPTS))
    facts = []
    if report.facts:
        origins, unused = report.facts.origins, report.facts.unused_columns
        facts = [f"Gain from a hit, p: {origins['p']}. Cost of an attack: {origins['cost']}."]
        if unused:
            facts.append(f"Numbers left unused: {listed_columns(unused)}.")
    facts += [f"Note: {printable(note)}" for note in report.notes]
    texts = {
        "title": words.title(report),
        "value": words.value(report),
        "meaning": words.meaning(report),
        "noun": kind.element,
        "targets": f"{counted(len(report.weakest), kind.element)}: {words.named(report, report.weakest, 5)}",
        "glossary": _glossary(report),
        "unavoidable": words.unavoidable(report, 5) or "",
        "defence": words.defence(report),
        "proof": words.proof(report),
        "left_out": " ".join(left_out),
    }
    return Template(_asset("page.html")).substitute(
        {name: escape(text) for name, text in texts.items()},
        facts="".join(f"<li>{escape(fact)}</li>" for fact in facts),
        plan=plan_html,
        running=_running_html(report),
        style=_asset("page.css"),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _running_html(report: Report) -> str:
    if (running := report.answer.running) is None:
        return ""
    own, labels = (running.cost, report.answer.refined_above), ("running cost", "tolerated payoff")
    chart = chart_svg(report.frontier, own, labels, has_steps=False) if report.frontier else ""
    return f'<section id="running"><p>{escape(" ".join(words.running(report)))}</p>{chart}</section>'


def _glossary(report: Report) -> str:
    noun, lines = report.kind.element, ["Payoff: what an attack gains against the best defence, p × usage − cost."]
    if report.kind.has_flow:
        lines = [lines[0].replace("usage", "load"), "Load: the demand that is routed through it, on average."]
    if (above := report.answer.refined_above) is not None:
        lines.append(f"Only payoffs above {decimal(above)} are refined and have a level.")
    if report.answer.levels is not None:
        lines.append(f"Level: {noun}s with the same payoff share one, and level 1 is the most exposed.")
    return " ".join(lines + ([words.cut_off_meaning(report)] if report.topology else []))


def _asset(name: str) -> str:
    return files("matroid_games._outputs.page").joinpath(name).read_text(encoding="utf-8")


def _data(report: Report, table: Table, purchases: Sequence[str]) -> tuple[dict[str, Any], list[str]]:
    """What the scripts need, and what had to be left out of it."""
    kind, order, left_out = report.kind, drawing.most_exposed(table), []
    listed = np.sort(order[: drawing.MOST_DRAWN])
    data: dict[str, Any] = {
        "noun": kind.element,
        "strategy": kind.strategy,
        "names": [report.spell(index) for index in listed],
        "ids": [printable(report.ids[index] or "") for index in listed] if any(report.ids) else [],
        "unit": printable(report.topology.unit) if report.topology else "",
        "hasLoad": kind.has_flow,
        "isWhole": len(listed) == len(order),
        "columns": {name: _rounded(column[listed]) for name, column in table._asdict().items()},
        "order": np.searchsorted(listed, order[: drawing.MOST_DRAWN]).tolist(),
        "colours": {
            "scale": drawing.SCALE,
            "attacked": drawing.ATTACKED,
            "unknown": drawing.UNKNOWN,
            "bought": drawing.BOUGHT,
            "selected": drawing.SELECTED,
            "demand": drawing.DEMAND,
        },
        "bought": list(report.bought) if len(listed) == len(order) else [],
        "purchases": purchases,
        "range": drawing.payoff_range(table),
        "mostBars": drawing.MOST_BARS,
        "network": None,
        "steps": [],
    }
    if len(listed) < len(order):
        return data, [
            f"This page holds only the {len(listed):,} most exposed of {len(order):,} {kind.element}s, with no "
            "drawing of the network and no rotation. --csv saves them all, and --json the rotation."
        ]
    if network := drawing.drawing_of(report):
        data["network"] = {
            "names": network.names,
            "x": _rounded(network.place[:, 0]),
            "y": _rounded(network.place[:, 1]),
            "ends": network.ends.tolist(),
            "bend": _rounded(network.bend),
            "root": network.root,
            "caption": network.caption,
            "extent": network.extent.tolist(),
            "via": {link: np.round(points, 8).tolist() for link, points in network.via.items()},
            "sources": network.sources,
            "arrows": network.arrow.tolist(),
            "demand": _rounded(network.demand) if network.demand.any() else [],
        }
    if report.answer.rotation is not None:
        rotation = report.answer.rotation
        count = int(rotation.step[_MOST_CHANGES]) if len(rotation.step) > _MOST_CHANGES else len(rotation)
        data["steps"] = [[float(f"{float(p):.6g}"), add + drop] for p, add, drop in islice(rotation.steps(), count)]
        data["stepCount"] = len(rotation)
        if count < len(rotation):
            left_out.append(f"This page holds the first {count:,} of {len(rotation):,} steps. --json saves them all.")
    return data, left_out


def _rounded(values: Floats) -> list[float | None]:
    return [float(f"{value:.8g}") if np.isfinite(value) else None for value in values.tolist()]

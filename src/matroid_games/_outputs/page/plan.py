"""The part of a page that shows a plan: the list, and what more or less money buys."""

from html import escape
from itertools import pairwise

from gmpy2 import mpq

from matroid_games._base.exact import ONE, ZERO, magnitude
from matroid_games._base.text import decimal
from matroid_games._outputs.drawing import BOUGHT, SCALE, UNKNOWN
from matroid_games._outputs.report import Report
from matroid_games._outputs.shopping import FIGURES, Shopping

_MOST_LISTED = 2000
_WIDTH, _HEIGHT = 520, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 72, 490, 14, 254


def plan_html(shopping: Shopping, report: Report, curve: list[tuple[mpq, mpq]]) -> str:
    """`curve` has points of spend, and of the value or the sum of cut_off, whichever the plan lowers."""
    advice, losses = shopping.advice, shopping.losses(report)
    texts = [f"Value: {shopping.values()}.", *(line.removesuffix(".") + "." for line in losses), *shopping.claims()]
    if len(shopping.items) > _MOST_LISTED:
        texts.append(f"This page lists the {_MOST_LISTED:,} dearest changes. --csv saves them all.")
    figures = ("spend", "saves") if losses else FIGURES
    if losses and len(shopping.items) > 1:
        texts.append("Each link's saving is what it adds to those above it.")
    rows = "".join(
        f'<tr data-element="{item.element}"><td>{escape(report.call(item.element))}</td>'
        + "".join(f"<td>{decimal(getattr(item, figure))}</td>" for figure in figures)
        + "</tr>"
        for item in shopping.items[:_MOST_LISTED]
    )
    head = "".join(f"<th>{name}</th>" for name in (shopping.change.capitalize(), *figures))
    table = f'<div id="list"><table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table></div>' if rows else ""
    label, reached = "value", advice.answer.value
    if shopping.is_for_cut_off and advice.savings:
        label, reached = "cut off, in all", advice.savings.before - shopping.saving
    chart = _chart(curve, (advice.spend, reached), label, has_steps=advice.by == "links")
    return (
        f'<section id="plan"><h1>{escape(shopping.bill())}</h1><p class="lead">{escape(shopping.goal())}.</p>'
        + "".join(f"<p>{escape(text)}</p>" for text in texts)
        + f'<div>{table}{chart}</div></section><p class="quiet">With these purchases:</p>'
    )


def _chart(curve: list[tuple[mpq, mpq]], own: tuple[mpq, mpq], label: str, has_steps: bool) -> str:
    """Links are bought whole, so with `has_steps` nothing changes until the next point is paid for."""
    points = sorted({*curve, own}, key=lambda point: (point[0], -point[1]))
    points = [
        one for one in points if one == own or not any(other[0] < one[0] and other[1] <= one[1] for other in points)
    ]
    spends, values = (_ticks(min(axis), max(axis)) for axis in zip(*points, (ZERO, own[1]), strict=True))
    most, low, high = spends[-1], values[0], values[-1]

    def at(spend: mpq, value: mpq) -> tuple[float, float]:
        across, down = float(spend / (most or 1)), float((high - value) / (high - low or 1))
        return round(_LEFT + across * (_RIGHT - _LEFT), 1), round(_TOP + down * (_BOTTOM - _TOP), 1)

    parts = [f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="{UNKNOWN}"/>']
    for spend in spends:
        parts.append(f'<text x="{at(spend, low)[0]}" y="{_BOTTOM + 18}" text-anchor="middle">{decimal(spend)}</text>')
    for value in values:
        parts.append(f'<text x="{_LEFT - 8}" y="{at(ZERO, value)[1] + 4}" text-anchor="end">{decimal(value)}</text>')
    corners = [corner for last, point in pairwise(points) for corner in ((point[0], last[1]), point)]
    line = " ".join("{},{}".format(*at(*point)) for point in ([points[0], *corners] if has_steps else points))
    parts.append(f'<polyline points="{line}" fill="none" stroke="{SCALE[3]}" stroke-width="2"/>')
    for spend, value in points:
        (x, y), look = (
            at(spend, value),
            f'r="7" fill="{BOUGHT}"' if (spend, value) == own else f'r="3" fill="{SCALE[3]}"',
        )
        parts.append(f'<circle cx="{x}" cy="{y}" {look}><title>{decimal(spend)} buys {decimal(value)}</title></circle>')
    parts.append(
        f'<text x="{(_LEFT + _RIGHT) / 2}" y="{_HEIGHT - 6}" text-anchor="middle">spend (green: this plan)</text>'
    )
    parts.append(f'<text transform="translate(12 {_BOTTOM / 2}) rotate(-90)" text-anchor="middle">{label}</text>')
    attributes = (
        f'id="curve" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{label.capitalize()} against spend"'
    )
    return f"<svg {attributes}>{''.join(parts)}</svg>"


def _ticks(low: mpq, high: mpq) -> list[mpq]:
    """A few round numbers that enclose the range."""
    span = high - low or ONE
    power = mpq(10) ** (magnitude(span) * 30103 // 100000 - 2)
    step = next(power * factor for factor in (10, 20, 50, 100, 200, 500, 1000) if 5 * power * factor >= span)
    return [step * index for index in range(low // step, 1 - -high // step)]

"""What money buys, as a chart."""

from itertools import pairwise

from gmpy2 import mpq

from matroid_games._base.exact import ONE, magnitude
from matroid_games._base.text import decimal
from matroid_games._outputs.drawing import BOUGHT, SCALE, UNKNOWN

_WIDTH, _HEIGHT = 520, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 72, 490, 14, 254


def chart_svg(curve: list[tuple[mpq, mpq]], own: tuple[mpq, mpq], labels: tuple[str, str], has_steps: bool) -> str:
    """Links are bought whole, so with `has_steps` nothing changes until the next point is paid for."""
    points = sorted({*curve, own}, key=lambda point: (point[0], -point[1]))
    points = [
        one for one in points if one == own or not any(other[0] < one[0] and other[1] <= one[1] for other in points)
    ]
    spends, values = (_ticks(min(axis), max(axis)) for axis in zip(*points, strict=True))
    (least, *_), most, low, high = spends, spends[-1], values[0], values[-1]

    def at(spend: mpq, value: mpq) -> tuple[float, float]:
        across, down = float((spend - least) / (most - least or 1)), float((high - value) / (high - low or 1))
        return round(_LEFT + across * (_RIGHT - _LEFT), 1), round(_TOP + down * (_BOTTOM - _TOP), 1)

    parts = [f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="{UNKNOWN}"/>']
    for spend in spends:
        parts.append(f'<text x="{at(spend, low)[0]}" y="{_BOTTOM + 18}" text-anchor="middle">{decimal(spend)}</text>')
    for value in values:
        parts.append(f'<text x="{_LEFT - 8}" y="{at(least, value)[1] + 4}" text-anchor="end">{decimal(value)}</text>')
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
        f'<text x="{(_LEFT + _RIGHT) / 2}" y="{_HEIGHT - 6}" text-anchor="middle">{labels[0]} (green: this one)</text>'
    )
    parts.append(f'<text transform="translate(12 {_BOTTOM / 2}) rotate(-90)" text-anchor="middle">{labels[1]}</text>')
    title = f"{labels[1].capitalize()} against {labels[0]}"
    attributes = f'id="curve" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{title}"'
    return f"<svg {attributes}>{''.join(parts)}</svg>"


def _ticks(low: mpq, high: mpq) -> list[mpq]:
    """A few round numbers that enclose the range."""
    span = high - low or ONE
    power = mpq(10) ** (magnitude(span) * 30103 // 100000 - 2)
    step = next(power * factor for factor in (10, 20, 50, 100, 200, 500, 1000) if 5 * power * factor >= span)
    return [step * index for index in range(low // step, 1 - -high // step)]

"""Time against size, as a table and as the plot in the docs."""

from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.measure import apart, growth, print_table
from benchmarks.networks import full_solve

_PLOT = Path(__file__).parents[1] / "docs" / "images" / "growth.png"
_SIZES = {
    "grid": [22, 50, 112, 250],
    "regular": [500, 2500, 12500, 62500],
    "random": [333, 1667, 8333, 41667],
    "road": [27, 60, 134, 300],
}


def time_against_size() -> None:
    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes, rows = figure.subplots(), []
    for (family, sizes), marker in zip(_SIZES.items(), "os^D", strict=True):
        links, seconds = zip(*(apart(full_solve, f"{family}:{size}", 0)[:2] for size in sizes), strict=True)
        axes.loglog(links, seconds, marker=marker, label=family)
        rows.append([family, *seconds, growth(links, seconds)])
    axes.set(xlabel="links", ylabel="seconds", title="A full refined solve with its proof, p = 1")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(_PLOT, dpi=120)
    header = ["family", "1,000 links, s", "5,000", "25,000", "125,000", "fitted exponent"]
    print_table("Growth with size, p = 1", header, rows)

"""The command that scores the defence that is run today."""

import textwrap
from typing import Annotated

import numpy as np
import typer
from gmpy2 import mpq

import matroid_games as mg
from matroid_games._api.in_use import read_in_use
from matroid_games._api.read_game import Reading
from matroid_games._api.solution import report_of
from matroid_games._base.errors import located
from matroid_games._base.reading import name_of
from matroid_games._base.text import counted
from matroid_games._cli import options
from matroid_games._cli.terminal import tell, working
from matroid_games._outputs import words


@options.with_input_options
def score(
    path: options.Input,
    in_use: Annotated[
        str, typer.Argument(metavar="IN_USE", help="The links in use: a network, or a name or id on each line.")
    ],
    reading: Reading,
    attacks: options.Attacks = 1,
) -> None:
    """Say what today's defence concedes, beside the best one."""
    with working():
        played = options.read_input(reading, path)
        defence, notes = read_in_use(played, in_use)
        for note in notes:
            tell("note", f"{name_of(in_use)}: {note}")
        with located(name_of(in_use)):
            today = mg.best_attack(played, defence, attacks)
        report = report_of(best := mg.solve(played, refine=False, attacks=attacks))
    targets = report.by_cut_off(np.flatnonzero([element in today.elements for element in played.elements]))
    lines = [
        words.title(report),
        f"In use: {counted(len(defence), report.kind.element)}",
        "",
        f"Today's defence concedes: {words.figure(mpq(today.value))}",
        *textwrap.wrap(f"on {words.named(report, targets, 4)}", 79, initial_indent="  ", subsequent_indent="  "),
        f"The best defence concedes: {words.value(report)}",
        "No defence does better than today's."
        if today.value <= best.upper
        else "`solve` finds it, and `sample` draws from it.",
    ]
    print(*lines, sep="\n")

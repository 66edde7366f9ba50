"""The arguments and options that several commands share."""

from typing import Annotated

import typer

_PANEL = "Input options"
_SPEC = "a number, a column, or 1/COLUMN."

Input = Annotated[
    str, typer.Argument(metavar="INPUT", help="A CSV file of links (source,target[,p][,cost]) or a JSON game file.")
]
SolutionFile = Annotated[str, typer.Argument(metavar="SOLUTION", help="A file saved by solve --json.")]

GameName = Annotated[
    str, typer.Option("--game", metavar="GAME", help="tree, arborescence or matching.", rich_help_panel=_PANEL)
]
Root = Annotated[
    str | None, typer.Option(metavar="NODE", help="The root of the arborescences.", rich_help_panel=_PANEL)
]
Reachable = Annotated[
    bool, typer.Option("--reachable", help="Span only the nodes that the root can reach.", rich_help_panel=_PANEL)
]
P = Annotated[
    str | None,
    typer.Option(
        "--p", metavar="SPEC", help=f"Gain from a hit: {_SPEC} Default: column p, or 1.", rich_help_panel=_PANEL
    ),
]
Cost = Annotated[
    str | None,
    typer.Option(
        metavar="SPEC", help=f"Cost of an attack: {_SPEC} Default: column cost, or 0.", rich_help_panel=_PANEL
    ),
]
Source = Annotated[
    str | None, typer.Option(metavar="COLUMN", help="The column of the links' first ends.", rich_help_panel=_PANEL)
]
Target = Annotated[
    str | None, typer.Option(metavar="COLUMN", help="The column of the links' second ends.", rich_help_panel=_PANEL)
]

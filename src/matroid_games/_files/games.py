"""From a file to a game."""

from pathlib import Path

from matroid_games._errors import InputError, located
from matroid_games._files.disk import PathLike, read_text
from matroid_games._files.game_files import read_game_file
from matroid_games._files.json_fields import parse_object
from matroid_games._files.tables import read_table
from matroid_games._games.game import Game
from matroid_games._games.trees import SpanningTreeGame
from matroid_games._games.weight_specs import find_column
from matroid_games._text import quoted


def read_game(
    path: PathLike,
    game: str = "tree",
    root: object = None,
    p: object = None,
    cost: object = None,
    *,
    source: str | None = None,
    target: str | None = None,
) -> Game:
    """Read a network table (CSV with a header and a row for each link) or a game file (JSON).

    Args:
        path: The file.
        game: "tree".
        root: The root, for a game that has one.
        p: Overrides the column called p. A number, a column, "1/" and a column, or a sequence.
        cost: Overrides the column called cost, in the same forms.
        source: The column of the links' first ends, if it is not called source.
        target: The column of their second ends, if it is not called target.

    Raises:
        InputError: With the file, the place in it and the offending value.
    """
    if game != "tree":
        raise InputError(f"unknown game {quoted(game)}; the games are: tree")
    if root is not None:
        raise InputError(f"the {game} game has no root")
    with located(path):
        text = read_text(path)
        if text.lstrip().startswith("{") or Path(path).suffix.lower() == ".json":
            result = read_game_file(parse_object(text), p, cost)
        else:
            links = read_table(text, source, target)
            p = find_column(links.columns, "p") if p is None else p
            cost = find_column(links.columns, "cost") if cost is None else cost
            result = SpanningTreeGame(links, p, cost)
    result._source = Path(path).absolute()
    return result

"""From a file to a game."""

from collections.abc import Callable
from pathlib import Path

from matroid_games._errors import InputError, located
from matroid_games._files.disk import PathLike, read_text
from matroid_games._files.game_files import read_game_file
from matroid_games._files.json_fields import parse_object
from matroid_games._files.tables import read_table
from matroid_games._games.arborescences import ArborescenceGame
from matroid_games._games.game import Game
from matroid_games._games.matchings import MatchingGame
from matroid_games._games.trees import SpanningTreeGame
from matroid_games._games.weight_specs import find_column
from matroid_games._text import quoted

_NETWORK_GAMES: dict[str, Callable[..., Game]] = {
    "tree": SpanningTreeGame,
    "arborescence": ArborescenceGame,
    "matching": MatchingGame,
}


def read_game(
    path: PathLike,
    game: str = "tree",
    root: object = None,
    p: object = None,
    cost: object = None,
    *,
    reachable: bool = False,
    source: str | None = None,
    target: str | None = None,
) -> Game:
    """Read a network table (CSV with a header and a row for each link) or a game file (JSON).

    Args:
        path: The file.
        game: "tree", "arborescence" or "matching". A game file says for itself what it is.
        root: The root of the arborescences.
        p: Overrides the column called p. A number, a column, "1/" and a column, or a sequence.
        cost: Overrides the column called cost, in the same forms.
        reachable: Span only the nodes that the root can reach.
        source: The column of the links' first ends, if it is not called source.
        target: The column of their second ends, if it is not called target.

    Raises:
        InputError: With the file, the place in it and the offending value.
    """
    if game not in _NETWORK_GAMES:
        raise InputError(f"unknown game {quoted(game)}; the games are: {', '.join(_NETWORK_GAMES)}")
    if game != "arborescence" and (root is not None or reachable):
        raise InputError(f"the {game} game has no root; for a rooted game add --game arborescence")
    with located(path):
        text = read_text(path)
        if text.lstrip().startswith("{") or Path(path).suffix.lower() == ".json":
            result = read_game_file(parse_object(text), p, cost)
        else:
            links = read_table(text, source, target)
            p = find_column(links.columns, "p") if p is None else p
            cost = find_column(links.columns, "cost") if cost is None else cost
            rooted = {"root": root, "reachable": reachable} if game == "arborescence" else {}
            result = _NETWORK_GAMES[game](links, p=p, cost=cost, **rooted)
    result._source = Path(path).absolute()
    return result

"""The defender's random strategy, in whatever form a game's proof can check."""


class Defence:
    """A game whose pure strategies are sets has a `Rotation`, and the supply game has `Routes`.

    The game's `Rules` know what to do with its own form.
    """

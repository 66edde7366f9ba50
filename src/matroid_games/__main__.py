"""The command's start."""

import os
import signal


def main() -> None:
    """An import that is interrupted may raise anything, so until all is imported Ctrl-C ends the process at once."""
    if is_usual := signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, lambda *_: (os.write(2, b"stopped\n"), os._exit(130)))
    import matroid_games._public  # noqa: F401
    from matroid_games._cli import commands

    try:
        if is_usual:
            signal.signal(signal.SIGINT, signal.default_int_handler)
        commands.main()
    except KeyboardInterrupt:
        raise SystemExit(130) from None


if __name__ == "__main__":
    main()

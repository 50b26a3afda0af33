"""The `rederive` command. Each subcommand imports what it needs only when it runs, so that `--help` is quick."""

import io
import sys

_NEED_A_WORKER = ("check", "verify", "derive", "report")


def main() -> None:
    arguments = sys.argv[1:]
    if arguments and arguments[0] in _NEED_A_WORKER and "--help" not in arguments:
        # A worker takes longer to load than all the rest, so it starts before the arguments are even parsed.
        from derivations.running.pool import warm_up

        warm_up()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    from derivations.cli.commands import app

    app()


def __getattr__(name: str) -> object:
    if name != "app":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from derivations.cli.commands import app

    return app

"""Hand the command line to the sub-command that an entry point registers."""

import errno
import gc
import os
import sys
from importlib.metadata import entry_points

import typer

import pmlei
from pmlei._cli.app import new_app
from pmlei._cli.output import accept_any_letter, say_error
from pmlei._kernels.compile import collect_rarely
from pmlei.base import InputError, MissingExtraError

_OUTPUT_ERRORS = (errno.EPIPE, errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EBADF)


def launch() -> None:
    """Run `main` as a process of its own."""
    collect_rarely()
    try:
        main()
    finally:
        # Python would otherwise search everything for garbage once more on exit.
        gc.freeze()


def main() -> None:
    accept_any_letter()
    try:
        _run()
    except (InputError, MissingExtraError) as error:
        say_error(f"Error: {error}")
        sys.exit(2)
    except OSError as error:
        if error.errno not in _OUTPUT_ERRORS:
            raise
        # Python would try to write the rest, and complain again, as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno == errno.EPIPE:
            # The reader has gone, as with `| head`.
            sys.exit(1)
        say_error(f"Error: cannot write the output: {error.strerror}")
        sys.exit(2)


def _run() -> None:
    commands = {point.name: point for point in entry_points(group="pmlei.commands")}
    name = sys.argv[1] if len(sys.argv) > 1 else None
    try:
        if name in commands:
            commands[name].load()(args=sys.argv[2:], prog_name=f"pmlei {name}")
        else:
            _overview({name: point.load() for name, point in commands.items()})(prog_name="pmlei")
    finally:
        if sys.stdout is not None:
            sys.stdout.flush()


def _overview(commands: dict[str, typer.Typer]) -> typer.Typer:
    """The command that lists the others, for help and for a mistyped name."""
    app = new_app("The extremal index of a time series: how strongly its extremes cluster.")
    for name, command in commands.items():
        app.add_typer(command, name=name)

    @app.callback(invoke_without_command=True)
    def show(
        context: typer.Context,
        version: bool = typer.Option(False, "--version", help="Show the version and exit."),
    ) -> None:
        typer.echo(f"pmlei {pmlei.__version__}" if version else context.get_help())

    return app

"""Hand the command line to the sub-command that an entry point registers."""

import gc
import os
import sys
from importlib.metadata import entry_points

import typer

import pmlei
from pmlei._cli.output import new_app, say_error
from pmlei._errors import InputError, MissingExtraError
from pmlei._kernels.compile import collect_rarely


def launch() -> None:
    """Run `main` as a process of its own."""
    collect_rarely()
    try:
        main()
    finally:
        # Python would otherwise search everything for garbage once more on exit.
        gc.freeze()


def main() -> None:
    commands = {point.name: point for point in entry_points(group="pmlei.commands")}
    name = sys.argv[1] if len(sys.argv) > 1 else None
    try:
        if name in commands:
            commands[name].load()(args=sys.argv[2:], prog_name=f"pmlei {name}")
        else:
            _overview({name: point.load() for name, point in commands.items()})(prog_name="pmlei")
    except (InputError, MissingExtraError) as error:
        say_error(f"Error: {error}")
        sys.exit(2)
    except BrokenPipeError:
        # The reader has gone, as with `| head`. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)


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

"""A sub-command whose help comes in groups, and whose messages name flags."""

from contextlib import suppress
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from pmlei.base._spelling import spelling

OUTPUT = "Output"
JsonFlag = Annotated[
    bool,
    typer.Option("--json", help="Print one JSON object and nothing else.", rich_help_panel=OUTPUT),
]
# Where the command has another name for what the library calls so.
_PARAMETER_FOR = {
    "rng": "seed",
    "groups": "group_by",
    "dates": "no_dates",
    "read_table": "all_columns",
    "read_grid": "all_columns",
    "estimate_many": "all_columns",
    "return_levels_many": "all_columns",
}


def option(metavar: str, text: str, *names: str, group: str | None = None) -> Any:
    """An option that `--help` lists under the heading `group`."""
    return typer.Option(
        *names, help=text, metavar=metavar, show_default=False, rich_help_panel=group
    )


def length_of(text: str) -> int | float | str:
    """A number of values, or else the text of a duration."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


class _Command(TyperCommand):
    def invoke(self, ctx: Any) -> Any:
        with spelling(self._spell):
            return super().invoke(ctx)

    def _spell(self, argument: str, value: Any) -> str | None:
        flags = {each.name: each for each in self.params if each.opts[0].startswith("--")}
        flag = flags.get(argument) or flags.get(_PARAMETER_FOR.get(argument, ""))
        if flag is None:
            return None
        if value is False and flag.secondary_opts:
            return flag.secondary_opts[0]
        return flag.opts[0] + ("" if value is None or isinstance(value, bool) else f" {value}")

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Arguments": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                plain = "Options" if parameter.param_type_name == "option" else "Arguments"
                heading = getattr(parameter, "rich_help_panel", None) or plain
                sections.setdefault(heading, []).append(record)
        for heading, records in sections.items():
            if records:
                with formatter.section(heading):
                    formatter.write_dl(records)


class _App(typer.Typer):
    def command(self, *arguments: Any, **settings: Any) -> Any:
        return super().command(*arguments, cls=_Command, **settings)


def new_app(summary: str) -> typer.Typer:
    """An app for one sub-command. `summary` is its line in `pmlei --help`."""
    return _App(
        help=summary,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

"""What the commands of `theory` and `crosscheck` take from pmlei's own."""

from pmlei._cli.app import JsonFlag, new_app, option
from pmlei._cli.option_groups import with_option_groups
from pmlei._cli.output import say, say_error, say_json
from pmlei._cli.outputs import check_destinations, save_plot
from pmlei._cli.parameters import Alpha, Lam, Phi, TailIndex, V, Weights, exact_parameters
from pmlei._cli.source import Source

__all__ = [
    "Alpha",
    "JsonFlag",
    "Lam",
    "Phi",
    "Source",
    "TailIndex",
    "V",
    "Weights",
    "check_destinations",
    "exact_parameters",
    "new_app",
    "option",
    "save_plot",
    "say",
    "say_error",
    "say_json",
    "with_option_groups",
]

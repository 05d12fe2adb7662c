"""What the commands of `theory` and `crosscheck` take from pmlei's own."""

from pmlei._cli.app import OUTPUT, JsonFlag, new_app, option
from pmlei._cli.option_groups import with_option_groups
from pmlei._cli.output import say, say_error, say_json
from pmlei._cli.outputs import check_destinations, save_plot
from pmlei._cli.parameters import MODEL_HELP, ModelFlags, exact_parameters, model_described
from pmlei._cli.source import Source
from pmlei.models._names import model_class

__all__ = [
    "MODEL_HELP",
    "OUTPUT",
    "JsonFlag",
    "ModelFlags",
    "Source",
    "check_destinations",
    "exact_parameters",
    "model_class",
    "model_described",
    "new_app",
    "option",
    "save_plot",
    "say",
    "say_error",
    "say_json",
    "with_option_groups",
]

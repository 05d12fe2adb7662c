"""What pmlei raises and warns of."""

import importlib
from types import ModuleType
from typing import Self

from pmlei.base._spelling import spell


class InputError(ValueError):
    """The data, a file or an argument cannot be used. The message names the cause.

    Attributes
    ----------
    argument : str or None
        The name of the argument at fault, or of the one that would mend the fault.
    """

    def __init__(self, *args: object, argument: str | None = None) -> None:
        super().__init__(*args)
        self.argument = argument

    @classmethod
    def of(cls, argument: str, problem: str) -> Self:
        """The error whose message is the argument's name, then `problem`."""
        return cls(f"{spell(argument)} {problem}", argument=argument)


class ArgumentError(InputError):
    """An option is at fault whatever the data, so a loop over many series stops at once."""


class MissingExtraError(ImportError):
    """An optional dependency is absent. The message says how to install it."""


class PmleiWarning(UserWarning):
    """Base class of every warning that pmlei gives."""


class FewBlocksWarning(PmleiWarning):
    """There are too few blocks for the standard error and interval to be trusted."""


class FewExceedancesWarning(PmleiWarning):
    """There are too few exceedances for the standard error and interval to be trusted."""


class TiesWarning(PmleiWarning):
    """Tied values swamp the extremes, as with a saturated sensor or coarse rounding."""


class VarianceWarning(PmleiWarning):
    """The variance estimate is not positive, so there is no standard error."""


class NoPlateauWarning(PmleiWarning):
    """The estimate keeps drifting as the block size grows."""


class NonStationarityWarning(PmleiWarning):
    """The extremes are strongly seasonal or trending, which reads as clustering."""


class SuspectDataWarning(PmleiWarning):
    """The data may not mean what they seem to, as with an undeclared missing-value code."""


class ExtrapolationWarning(PmleiWarning):
    """A return period lies far beyond the record, or its level falls short of the threshold."""


class ShapeWarning(PmleiWarning):
    """The fitted tail has a shape for which standard errors and intervals do not hold."""


class UnboundedIntervalWarning(PmleiWarning):
    """The data set no finite limit to an interval."""


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say in one line how to get it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise MissingExtraError(
            f'{error.name} is not installed: run pip install ".[{extra}]" in a clone of pmlei'
        ) from error

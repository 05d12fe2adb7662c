"""What theory raises and warns of, beyond pmlei's own classes."""

from pmlei.base import InputError, PmleiWarning


class PrecisionWarning(PmleiWarning):
    """The requested precision was not reached. The reported error still holds."""


def broken_identity(identity: str, sigma: object, found: str) -> InputError:
    return InputError(f'the law breaks the identity "{identity}" at σ = {sigma}: {found}')

"""What an extension builds on: the checked series, notes, errors, argument checks and progress."""

from pmlei._kernels.arrays import Bools, Floats, Ints
from pmlei._kernels.compile import kernel
from pmlei._kernels.rsf_theory import relative_variance as rsf_variance
from pmlei.base._arguments import (
    Seed,
    check_choice,
    check_flag,
    check_number,
    check_probability,
    check_rng,
    check_sequence,
    check_whole,
)
from pmlei.base._axes import axes_or_new, plain_text, tidy_axes
from pmlei.base._display import format_notes, html_summary, json_ready, text_summary
from pmlei.base._errors import (
    ArgumentError,
    ExtrapolationWarning,
    FewBlocksWarning,
    FewExceedancesWarning,
    InputError,
    MissingExtraError,
    NonStationarityWarning,
    NoPlateauWarning,
    PmleiWarning,
    ShapeWarning,
    SuspectDataWarning,
    TiesWarning,
    UnboundedIntervalWarning,
    VarianceWarning,
    import_extra,
)
from pmlei.base._notes import Note, notes_only, warn_of
from pmlei.base._preparation import Missing, Tail
from pmlei.base._progress import Progress, reporting
from pmlei.base._sample import Sample, as_sample
from pmlei.base._seeded import seeded
from pmlei.base._spelling import spell

__all__ = [
    "ArgumentError",
    "Bools",
    "ExtrapolationWarning",
    "FewBlocksWarning",
    "FewExceedancesWarning",
    "Floats",
    "InputError",
    "Ints",
    "Missing",
    "MissingExtraError",
    "NoPlateauWarning",
    "NonStationarityWarning",
    "Note",
    "PmleiWarning",
    "Progress",
    "Sample",
    "Seed",
    "ShapeWarning",
    "SuspectDataWarning",
    "Tail",
    "TiesWarning",
    "UnboundedIntervalWarning",
    "VarianceWarning",
    "as_sample",
    "axes_or_new",
    "check_choice",
    "check_flag",
    "check_number",
    "check_probability",
    "check_rng",
    "check_sequence",
    "check_whole",
    "format_notes",
    "html_summary",
    "import_extra",
    "json_ready",
    "kernel",
    "notes_only",
    "plain_text",
    "reporting",
    "rsf_variance",
    "seeded",
    "spell",
    "text_summary",
    "tidy_axes",
    "warn_of",
]

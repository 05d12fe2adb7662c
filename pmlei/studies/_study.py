"""A study as the user describes it."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import chain
from typing import Any, Self

from pmlei.base import Floats, InputError, check_choice, check_probability, check_whole, warn_of
from pmlei.base._spelling import spelling
from pmlei.studies._design import Design
from pmlei.studies._estimator import Estimator, check_tuning, error_within
from pmlei.studies._result import StudyResult
from pmlei.studies._run import run_design
from pmlei.studies._scenario import Scenario
from pmlei.studies._toml import read_study

_CHECKS: dict[str, Callable[[str, Any], Any]] = {
    "n": partial(check_whole, minimum=2),
    "replicates": partial(check_whole, minimum=2),
    "seed": partial(check_whole, minimum=0),
    "level": check_probability,
}


class Study:
    """Every estimator, at every tuning value, on the same simulated series of every model.

    Parameters
    ----------
    models : list or dict
        Each is a model from `pmlei.models` that knows its θ, or a pair `(model, theta)`. Your own
        model is a function `model(n, rng)` of the length and a numpy Generator. The keys of a
        dict name the models.
    estimators : list or dict
        Each is an `Estimator`, or the function or name that would make one.
    n : int
        The length of each series.
    replicates : int
        The number of series from each model.
    tuning : iterable of numbers, optional
        Block sizes or other values, for the estimators that need one and bring none.
    seed : int
        With a model's name and a replicate's number, it fixes that series.
    level : float
        The confidence level of the intervals.

    Examples
    --------
    >>> import pmlei
    >>> from pmlei import studies
    >>> study = studies.Study(
    ...     {"noise": (lambda n, rng: rng.normal(size=n), 1.0)},
    ...     {"PML": pmlei.pml, "a guess": lambda x: 0.75},
    ...     tuning=[64], n=2048, replicates=20,
    ... )
    >>> study.run(workers=1).to_frame().set_index("estimator").loc["a guess", "bias"].item()
    -0.25
    """

    _result_type = StudyResult

    def __init__(
        self,
        models: Iterable[Any] | Mapping[str, Any],
        estimators: Iterable[Any] | Mapping[str, Any],
        *,
        n: int,
        replicates: int,
        tuning: Iterable[float] | None = None,
        seed: int = 0,
        level: float = 0.95,
    ) -> None:
        settings = _check_settings({"n": n, "replicates": replicates, "seed": seed, "level": level})
        shared = None if tuning is None else check_tuning(tuning)
        scenarios = [Scenario.of(name, model) for name, model in _named("models", models)]
        _check_distinct("models", [scenario.name for scenario in scenarios])
        calls = []
        for name, given in _named("estimators", estimators):
            estimator = given if isinstance(given, Estimator) else Estimator(given)
            calls.append(estimator._calls(estimator._name if name is None else name, shared))
        _check_distinct("estimators", [own[0].name for own in calls])
        self._design = Design(tuple(scenarios), tuple(chain.from_iterable(calls)), **settings)
        may_be_dated = all(scenario.may_be_dated for scenario in scenarios)
        for call in self._design.calls:
            call.check_for_series(settings["n"], may_be_dated)

    @classmethod
    def from_toml(cls, path: str | os.PathLike[str], **overrides: Any) -> Self:
        """Read a study file, with any argument of `Study` overridden, such as `replicates`.

        A file that names `module:function` imports that module, and so runs its code.
        """
        _check_settings(overrides)
        try:
            # What is at fault from here on is a key of the file, even where a flag has its name.
            with spelling(None):
                return cls(**read_study(path, overrides))
        except InputError as error:
            raise error_within(str(path), error) from error

    def run(
        self,
        *,
        workers: int | None = None,
        scheduler: Any = None,
        checkpoint: str | os.PathLike[str] | None = None,
        progress: bool | Callable[[int, int], object] = True,
    ) -> StudyResult:
        """Run the study. No argument changes a bit of the result.

        Parameters
        ----------
        workers : int, optional
            The number of local processes; by default, one for each core. 1 runs in this process.
        scheduler : distributed.Client or str, optional
            A Dask client, or the address of a scheduler, to run on instead.
        checkpoint : path, optional
            A file that keeps the progress. If it exists, the study goes on from there.
        progress : bool or callable
            Show progress on standard error, or call `progress(done, total)`, counting series.

        Warns
        -----
        PmleiWarning
            If any fit failed, or a finished checkpoint holds another version's `estimate`.
        """
        sums, notes = run_design(
            self._design,
            workers=workers,
            scheduler=scheduler,
            checkpoint=checkpoint,
            progress=progress,
        )
        result = self._result_type(self._design.outline, sums, tuple(notes))
        warn_of(result.notes)
        return result

    def series(self, model: str, replicate: int) -> Floats:
        """One of the study's series, to look into a failure. Replicates count from 0."""
        design = self._design
        scenarios = {scenario.name: scenario for scenario in design.scenarios}
        check_choice("model", model, scenarios)
        replicate = check_whole("replicate", replicate, minimum=0)
        return scenarios[model].simulate(design.n, design.seed, replicate).values.copy()

    def __repr__(self) -> str:
        return f"<Study of {self._design.outline}>"


def _check_settings(given: dict[str, Any]) -> dict[str, Any]:
    return {key: check(key, given[key]) for key, check in _CHECKS.items() if key in given}


def _named(what: str, given: Any) -> list[tuple[str | None, Any]]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{what} must be a list or a dict, got {given!r}")
    named: list[tuple[str | None, Any]]
    if isinstance(given, Mapping):
        named = [(str(name), item) for name, item in given.items()]
    else:
        named = [(None, item) for item in given]
    if not named:
        raise InputError(f"a study needs {what}, and has none")
    return named


def _check_distinct(what: str, names: list[str]) -> None:
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f"{count} {what} are called {name}: give each a name of its own")

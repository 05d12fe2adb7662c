"""Say what stands between this Python and R's packages, and how to mend it."""

import json
import subprocess
import sys
from dataclasses import asdict, dataclass
from importlib import metadata
from typing import Any, NamedTuple

from crosscheck._r import bridge
from crosscheck._r.installation import (
    DEBIAN_PACKAGES,
    find_r,
    is_too_new,
    r_version,
    suitable_rpy2,
    why_no_r,
)
from pmlei.base import html_summary

_GET_R = (
    f"install R (on Debian or Ubuntu: apt-get install {DEBIAN_PACKAGES}), then put it on the "
    "PATH or set R_HOME to what `R RHOME` prints"
)
_GET_PACKAGE = {
    "evd": 'in R: install.packages("evd"); or, on Debian or Ubuntu: apt-get install r-cran-evd',
    "exdex": 'in R: install.packages("exdex")',
}


@dataclass(frozen=True)
class Finding:
    """Whether one `part` of the set-up is `ok`, in what `detail`, and its `remedy` if not."""

    part: str
    ok: bool
    detail: str
    remedy: str | None = None


@dataclass(frozen=True, repr=False)
class Diagnosis:
    """What `doctor` found: its `findings` are on R, rpy2, evd and exdex."""

    findings: tuple[Finding, ...]

    @property
    def ok(self) -> bool:
        """Whether every live comparison can run."""
        return all(finding.ok for finding in self.findings)

    def to_dict(self) -> dict[str, Any]:
        """The diagnosis as plain values, ready for JSON."""
        return {"ok": self.ok, "findings": [asdict(finding) for finding in self.findings]}

    def __repr__(self) -> str:
        lines = [self._conclusion()]
        for found in self.findings:
            lines.append(f"{found.part:<6} {'ok' if found.ok else 'PROBLEM':<8} {found.detail}")
            if found.remedy:
                lines.append(f"{'':<15} To mend it, {found.remedy}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        rows = {
            found.part: f"{'ok' if found.ok else 'PROBLEM'}: {found.detail}"
            + (f". To mend it, {found.remedy}" if found.remedy else "")
            for found in self.findings
        }
        return html_summary(self._conclusion(), rows)

    def _conclusion(self) -> str:
        if self.ok:
            return "Every live comparison can run."
        return "Some live comparisons cannot run. Recorded results need no R."


class _Probe(NamedTuple):
    ok: bool
    detail: str


def doctor() -> Diagnosis:
    """Check R, rpy2, evd and exdex. Nothing is installed or changed.

    R is started in another process, so that a broken installation cannot crash this one.

    Returns
    -------
    Diagnosis
        Printed, it says what is missing or mismatched and how to mend it. `ok` is True if nothing
        is, and `to_dict()` gives the same as plain values.

    Examples
    --------
    >>> import crosscheck
    >>> [finding["part"] for finding in crosscheck.doctor().to_dict()["findings"]]
    ['R', 'rpy2', 'evd', 'exdex']
    """
    executable = find_r()
    version = r_version(executable) if executable else None
    if version is None:
        cause = f"{executable} does not run" if executable else why_no_r()
        rpy2 = Finding("rpy2", False, "not tried, for want of R")
        return Diagnosis((Finding("R", False, cause, _GET_R), rpy2, *_untried("R")))
    r = Finding("R", True, f"{version} at {executable}")
    probes = _probe_elsewhere()
    rpy2 = _judge_rpy2(probes["base"], version)
    if not rpy2.ok:
        return Diagnosis((r, rpy2, *_untried("rpy2")))
    packages = (
        Finding(name, *probes[name], None if probes[name].ok else remedy)
        for name, remedy in _GET_PACKAGE.items()
    )
    return Diagnosis((r, rpy2, *packages))


def _untried(lacking: str) -> list[Finding]:
    return [Finding(name, False, f"not tried, for want of {lacking}") for name in _GET_PACKAGE]


def _judge_rpy2(start: _Probe, version_of_r: str) -> Finding:
    wanted = suitable_rpy2(version_of_r)
    install = f'pip install --no-cache-dir "{wanted}"'
    try:
        version = metadata.version("rpy2")
    except metadata.PackageNotFoundError:
        remedy = f"run: {install} (to build on Debian or Ubuntu it needs {DEBIAN_PACKAGES})"
        return Finding("rpy2", False, "not installed", remedy)
    if start.ok:
        return Finding("rpy2", True, version)
    # rpy2 3.6 is three distributions that share one folder, so all three must go.
    reinstall = f"run: pip uninstall -y rpy2 rpy2-rinterface rpy2-robjects && {install}"
    if is_too_new(version, version_of_r) or "undefined symbol" in start.detail:
        detail = f"{version} does not work with R {version_of_r}, which needs {wanted} built for it"
        return Finding("rpy2", False, f"{detail} ({start.detail})", reinstall)
    remedy = (
        "see that `Rscript -e 1` works, since an .Rprofile or .Renviron can stop R. If it does, "
        f"rpy2 may have been built for another R; {reinstall}"
    )
    return Finding("rpy2", False, f"{version} is installed, but {start.detail}", remedy)


def _probe_elsewhere() -> dict[str, _Probe]:
    # With this process's own path, so that it finds the same packages.
    code = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as doctor; doctor.probe()"
    command = [sys.executable, "-c", code, *sys.path]
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=300
        )
    except subprocess.TimeoutExpired:
        return {"base": _Probe(False, "R did not start within five minutes")}
    if done.returncode != 0:
        last_words = "".join(done.stderr.strip().splitlines()[-1:])
        return {"base": _Probe(False, f"it crashed with status {done.returncode}: {last_words}")}
    found = json.loads(done.stdout.splitlines()[-1])
    return {name: _Probe(*outcome) for name, outcome in found.items()}


def probe() -> None:
    """The other process's work: print whether R starts and each package loads."""
    found = {}
    for name in ("base", *_GET_PACKAGE):
        try:
            found[name] = _Probe(True, bridge.versions(name).get(name, ""))
        except bridge.UnavailableError as error:
            found[name] = _Probe(False, str(error))
    print(f"\n{json.dumps(found)}")

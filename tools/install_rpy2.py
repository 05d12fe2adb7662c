"""Install, into the Python that runs this, the rpy2 that suits the R it finds.

R is optional, so this prints one line and exits with 0 even where there is no R or rpy2 cannot be
built. It uses the standard library alone, and installs nothing in R.
"""

import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

# By its path, because importing the package would need numpy.
installation = SimpleNamespace(
    **runpy.run_path(str(Path(__file__).resolve().parents[1] / "crosscheck/_r/installation.py"))
)

START_R = "from rpy2 import rinterface; rinterface.initr(); rinterface.baseenv['sum'](1)"
SKIPPED = "so the live R tests will be skipped"


def python(*arguments: str) -> str | None:
    """Run this Python. Return its last line of complaint if it fails, or else None."""
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True)
    if done.returncode == 0:
        return None
    lines = [line.strip() for line in done.stderr.strip().splitlines()] or ["no message"]
    return ([line for line in lines if line.startswith("ERROR")] or lines)[-1]


def install() -> str:
    executable = installation.find_r()
    if executable is None:
        return f"{installation.why_no_r()}, {SKIPPED}."
    version = installation.r_version(executable)
    if version is None:
        return f"{executable} does not run, {SKIPPED}."
    if python("-c", START_R) is None:
        return f"rpy2 already works with R {version}."
    wanted = installation.suitable_rpy2(version)
    # rpy2 3.6 is three distributions that share one folder, and a cached wheel may have been
    # built for another R.
    python("-m", "pip", "uninstall", "--yes", "rpy2", "rpy2-rinterface", "rpy2-robjects")
    failure = python("-m", "pip", "install", "--no-cache-dir", wanted) or python("-c", START_R)
    if failure is None:
        return f"Installed {wanted} for R {version}."
    return (
        f"{wanted} could not be built for R {version} ({failure}), {SKIPPED}; on Debian or "
        f"Ubuntu it needs {installation.DEBIAN_PACKAGES}."
    )


if __name__ == "__main__":
    print(install())

"""Which R there is, and which rpy2 suits it.

tools/install_rpy2.py runs this file by its path, so it uses the standard library alone.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path

# rpy2 3.6 calls R_getVar, which R has had since this version.
_R_FOR_NEW_RPY2 = (4, 5)

DEBIAN_PACKAGES = "r-base-dev libtirpc-dev python3-dev"
"""What rpy2 needs in order to build."""


def find_r() -> str | None:
    """The R that rpy2 would embed: the one under R_HOME if that is set, or else on the PATH."""
    home = os.environ.get("R_HOME")
    return shutil.which("R", path=Path(home, "bin") if home else None)


def why_no_r() -> str:
    home = os.environ.get("R_HOME")
    return f"R_HOME is {home}, which holds no R" if home else "R is not on the PATH"


def r_version(executable: str) -> str | None:
    """Such as "4.2.2", or None if that R does not run."""
    try:
        done = subprocess.run([executable, "--version"], capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return None
    found = re.search(r"^R version (\d+\.\d+\.\d+)", done.stdout + done.stderr, re.M)
    return found[1] if found else None


def suitable_rpy2(version_of_r: str) -> str:
    """The requirement to give pip."""
    is_new = tuple(map(int, version_of_r.split("."))) >= _R_FOR_NEW_RPY2
    return "rpy2>=3.6" if is_new else "rpy2>=3.5.17,<3.6"

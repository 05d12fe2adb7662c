"""Which R there is, and which rpy2 suits it.

tools/install_rpy2.py runs this file by its path, so it uses the standard library alone.
"""

import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

# rpy2 3.6 calls R_getVar, which R has had since this version.
_R_FOR_NEW_RPY2 = (4, 5)

DEBIAN_PACKAGES = "r-base-dev libtirpc-dev python3-dev"
"""What rpy2 needs in order to build."""


def find_r() -> str | None:
    """The R that rpy2 would embed: from R_HOME, or else the PATH, or Windows's registry."""
    if home := os.environ.get("R_HOME"):
        return _r_in(home)
    return shutil.which("R") or next(filter(None, map(_r_in, _registered_homes())), None)


def why_no_r() -> str:
    if home := os.environ.get("R_HOME"):
        return f"R_HOME is {home}, which holds no R"
    return "R is not on the PATH" + " or in the registry" * (sys.platform == "win32")


def _r_in(home: str) -> str | None:
    folders = Path(home, "bin"), Path(home, "bin", "x64")
    return shutil.which("R", path=os.pathsep.join(map(str, folders)))


def _registered_homes() -> list[str]:
    """The user's installations before the machine's, and in each the newest first."""
    homes: list[str] = []
    if sys.platform == "win32":
        import winreg

        for hive in (winreg.HKEY_CURRENT_USER, winreg.HKEY_LOCAL_MACHINE):
            with suppress(OSError), winreg.OpenKeyEx(hive, r"Software\R-core\R") as key:
                versions = [winreg.EnumKey(key, i) for i in range(winreg.QueryInfoKey(key)[0])]
                # The empty name opens the key itself, where older installers put the path.
                for version in [*sorted(versions, key=_numbers, reverse=True), ""]:
                    with suppress(OSError), winreg.OpenKeyEx(key, version) as entry:
                        homes.append(winreg.QueryValueEx(entry, "InstallPath")[0])
    return homes


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)))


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
    return "rpy2>=3.6" if _numbers(version_of_r) >= _R_FOR_NEW_RPY2 else "rpy2>=3.5.17,<3.6"


def is_too_new(version_of_rpy2: str, version_of_r: str) -> bool:
    return _numbers(version_of_rpy2) >= (3, 6) and _numbers(version_of_r) < _R_FOR_NEW_RPY2

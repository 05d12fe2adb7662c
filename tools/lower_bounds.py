"""Run the tests with every dependency at the lower bound that pyproject.toml declares.

    python tools/lower_bounds.py [--venv FOLDER] [arguments for pytest]

Use the oldest Python that pmlei supports, since old releases have no wheels for a new one.
"""

import argparse
import os
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXTRAS = ("dask", "dev")
# They check the source, and no test needs them.
LINTERS = ("import-linter", "mypy", "ruff")


def pins(project: dict) -> list[str]:
    """Each requirement `name>=version` as `name==version`."""
    extras = [each for extra in EXTRAS for each in project["optional-dependencies"][extra]]
    found = []
    for requirement in (*project["dependencies"], *extras):
        parts = re.fullmatch(r"([\w.-]+)(\[.*\])?\s*>=\s*([\w.]+)[^;]*(;.*)?", requirement)
        if parts is None:
            sys.exit(f"pyproject.toml gives no lower bound in {requirement!r}")
        name, own_extras, version, marker = parts.groups("")
        if name not in LINTERS:
            found.append(f"{name}{own_extras}=={version}{marker}")
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("--venv", type=Path, default=ROOT / "build" / "lower-bounds")
    options, for_pytest = parser.parse_known_args()
    folder = options.venv.resolve()
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    install = ["pip", "install", "--quiet", "--disable-pip-version-check", "--editable", "."]
    for command in ([*install, *pins(project)], ["pytest", *for_pytest]):
        if status := subprocess.run([python, "-m", *command], cwd=ROOT, check=False).returncode:
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main())

#!/usr/bin/env bash
# Build the wheel, install it alone in a new environment, and use it away from the checkout.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${PYTHON:-python3}" -m venv env
env/bin/pip wheel --quiet --disable-pip-version-check --no-deps --wheel-dir dist "$checkout"
VIRTUAL_ENV=$scratch/env ${INSTALLER:-env/bin/pip} install --quiet --disable-pip-version-check \
    --no-compile dist/pmlei-*.whl

env/bin/pmlei estimate --example --plot example.png
test -s example.png
env/bin/pmlei variance armax --alpha 1/2
env/bin/pmlei study paper --replicates 2 --workers 1 >/dev/null
env/bin/pmlei crosscheck --recorded | tail -n 5

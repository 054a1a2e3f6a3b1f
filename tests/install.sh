#!/usr/bin/env bash
# Install from a wheel and then from the git URL of this checkout's last commit, into a clean
# environment elsewhere, and run the README's first example there each time. The second time there
# is no compiler.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset PYTHONPATH
cd "$work"

# The README up to its second heading, which is the first example with the text before it.
awk '/^---/ {exit} 1' "$checkout/README.rst" > example.rst

run_example() {
    env/bin/sage -t --random-seed=0 --environment=passagemath_symbolics example.rst | tee log
    grep -Eq '\[[1-9][0-9]* tests' log
    env/bin/python -m sage_dfinite "y'' + y = 0" "y(0) = 0, y'(0) = 1" --at 1 | grep 0.84147
    env/bin/python -c 'import sage_dfinite as s; print(s.numerical_kernel())' | grep -x "$1"
}

"${PYTHON:-python3}" -m venv env
git clone --quiet "$checkout" source
env/bin/pip wheel --quiet --no-deps --wheel-dir wheels ./source
env/bin/pip install --quiet "$(echo wheels/*.whl)[passagemath]"
run_example "$(command -v cc > /dev/null && echo compiled || echo python)"

env/bin/pip uninstall --quiet --yes sage_dfinite
CC=false env/bin/pip install --quiet --no-cache-dir "git+file://$checkout"
run_example python

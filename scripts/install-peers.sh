#!/usr/bin/env bash
# Installs Maude and umaudemc under target/peers, and prints the path of the Python that has them.
# Any arguments are further Python packages to install there.
set -euo pipefail
cd "$(dirname "$0")/.."

peers=$PWD/target/peers
python3 -c 'import ensurepip' 2>/dev/null || scripts/install-packages.sh python3-venv
[ -x "$peers/bin/pip" ] || python3 -m venv "$peers"
"$peers/bin/pip" install --quiet --disable-pip-version-check "maude==1.6.0" "umaudemc==0.19.0" scipy "$@" >&2
echo "$peers/bin/python"

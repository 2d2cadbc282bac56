#!/usr/bin/env bash
# Installs what a build needs, if it is missing: Z3, and a C toolchain to link it with.
set -euo pipefail

exec "$(dirname "$0")/install-packages.sh" libz3-dev pkg-config gcc libc6-dev

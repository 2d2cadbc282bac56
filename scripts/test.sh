#!/usr/bin/env bash
# Runs the tests. With --peers it installs Maude and umaudemc, and runs the comparisons with them too.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh
if [ "${1:-}" = --peers ]; then
  shift
  SSCC_PEER_PYTHON=${SSCC_PEER_PYTHON:-$(scripts/install-peers.sh)}
  export SSCC_PEER_PYTHON
  set -- --include-ignored "$@"
fi
cargo test --locked -- "$@"

#!/usr/bin/env bash
# Installs the peers and prints the speed table. Arguments select groups of rows; see docs/performance.md.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh
scripts/install-packages.sh time
SSCC_PEER_PYTHON=${SSCC_PEER_PYTHON:-$(scripts/install-peers.sh)}
export SSCC_PEER_PYTHON
cargo bench --locked --bench speed -- "$@"

#!/bin/bash
# Fuzzes each reader for some seconds, starting from the project's own files. Needs cargo-fuzz.
# Usage: fuzz/run.sh [SECONDS [TARGET...]]. An input that fails is left in fuzz/artifacts/.
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-60}
targets=("${@:2}")
((${#targets[@]})) || targets=(model quatex maude)

for target in "${targets[@]}"; do
  corpus=fuzz/corpus/$target
  mkdir -p "$corpus"
  case $target in
    model) cp theories/*.sscc "$corpus" ;;
    quatex) cp quatex/*.quatex "$corpus" ;;
    maude) cat tests/maude/*.maude | awk -v RS= -v to="$corpus/sample-" '{ print > (to NR); close(to NR) }' ;;
  esac
  # The stable toolchain has no sanitizers.
  cargo fuzz run --sanitizer none --debug-assertions --codegen-units 16 "$target" -- \
    -max_total_time="$seconds" -max_len=4096 -timeout=20
done

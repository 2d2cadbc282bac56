#!/usr/bin/env bash
# Installs sscc from the packaged crate and from a git URL, and runs the main job with each, far from
# the repository. Both are unoptimised builds, which share their dependencies with the tests.
set -euo pipefail
cd "$(dirname "$0")/.."

repository=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$repository/target}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# check NAME ARGUMENT...
check() {
  local name=$1
  shift
  cargo install --quiet --locked --debug --config profile.dev.package.sscc.opt-level=0 --root "$work/$name" "$@"
  rm -rf "$work/source"
  mkdir "$work/$name/my folder"
  (
    cd "$work/$name/my folder"
    PATH=$work/$name/bin:$PATH
    sscc examples >/dev/null
    sscc smc quatex/exec-time.quatex --alpha 0.05 | grep -E '= 22\.[6-8]'
    sscc run theories/containers.sscc --engine theory | grep -F 'time 2.6 '
    sscc completions bash | bash -n
  )
  echo "ok: installed from the $name"
}

cargo package --quiet --locked --no-verify --allow-dirty --target-dir "$work/packed"
mkdir "$work/source"
tar -xzf "$work"/packed/package/sscc-*.crate -C "$work/source" --strip-components 1
check package --path "$work/source"

git clone --quiet "$repository" "$work/source"
CARGO_NET_GIT_FETCH_WITH_CLI=true check repository --git "file://$work/source" sscc

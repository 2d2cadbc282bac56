#!/usr/bin/env bash
# Builds sscc with MPI, and checks that three ranks on this machine print what one process prints.
# It needs libopenmpi-dev, openmpi-bin and libclang-dev. Nothing leaves the loopback interface.
set -euo pipefail
cd "$(dirname "$0")/.."

# Unoptimised, it builds in a fraction of the time and is fast enough.
cargo build --quiet --locked --features mpi --config profile.dev.package.sscc.opt-level=0
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
sscc=$work/sscc
cp "${CARGO_TARGET_DIR:-target}/debug/sscc" "$sscc"

launch() {
  HWLOC_COMPONENTS=-gl timeout 300 mpirun --allow-run-as-root --oversubscribe \
    --mca plm isolated --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo \
    --mca btl_vader_single_copy_mechanism none "$@" </dev/null
}

fail() {
  echo "FAILED: $1" >&2
  exit 1
}

# same NAME EXIT-CODE ARGUMENT...
same() {
  local name=$1 expected=$2 alone=0 together=0
  shift 2
  "$sscc" smc "$@" >"$work/alone" 2>"$work/alone.err" || alone=$?
  launch -np 3 "$sscc" smc "$@" --jobs 2 >"$work/together" 2>"$work/together.err" || together=$?
  [ "$alone $together" = "$expected $expected" ] || fail "$name: exit $alone alone and $together on three ranks"
  cmp "$work/alone" "$work/together" || fail "$name: the results differ"
  # mpirun adds words of its own after a rank that exits with an error.
  cmp -n "$(wc -c <"$work/alone.err")" "$work/alone.err" "$work/together.err" || fail "$name: the errors differ"
  echo "ok: $name"
}

same "a mean" 0 quatex/exec-time.quatex --delta 0.01 --json
same "questions that stop at different runs" 1 theories/tasks.sscc --json \
  -e 'parametric(P[F<=t done], t, 21, 1, 25); P > 0.7 [F<=23 done]; median[end_time]; S[done]'
same "a sweep" 0 quatex/exec-time.quatex --sweep p=0.2..0.8:0.3 --samples 50000 --csv
same "the cap on runs" 3 quatex/exec-time.quatex --delta 1e-6 --max-samples 50000
same "a run that fails" 2 theories/tasks.sscc -e 'E[1 / (end_time < 25.8)]' --samples 10000000
same "a missing file" 2 quatex/missing.quatex

# Equal results would also come from ranks that did nothing.
# shellcheck disable=SC2016
launch -np 3 bash -c 'TIMEFORMAT=%2U; { time "$@" >/dev/null; } 2>"$0.$OMPI_COMM_WORLD_RANK"' "$work/seconds" \
  "$sscc" smc theories/robot-13.sscc -e 'E[end_time]' --samples 10000 --jobs 1
awk 'NR == 1 { leader = $1 } $1 < leader / 3 { exit 1 }' "$work"/seconds.[012] || fail "a rank took too few runs"
echo "ok: every rank works"

job=(smc quatex/exec-time.quatex --samples 100000000)
launch -np 1 "$sscc" "${job[@]}" : -np 2 "$sscc" "${job[@]}" --seed 2 >"$work/mixed" 2>&1 && fail "ranks with two seeds ran"
grep -q "cannot take part: it has seed 2" "$work/mixed" || fail "no word on the rank with another seed"
echo "ok: a rank with another job is refused"

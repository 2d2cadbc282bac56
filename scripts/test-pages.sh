#!/usr/bin/env bash
# Opens the pages of `--report` in headless Chromium, works their controls, and leaves screenshots.
#
#   scripts/test-pages.sh [FOLDER]    the pages and screenshots go to FOLDER, by default target/pages
#
# SSCC names the binary (by default it is built), and CHROMIUM the browser.
set -euo pipefail
cd "$(dirname "$0")/.."

mkdir -p "${1:-target/pages}"
out=$(realpath "${1:-target/pages}")
if [ -z "${SSCC:-}" ]; then
  cargo build --quiet
  SSCC=target/debug/sscc
fi
profile=$(mktemp -d)
trap 'rm -rf "$profile"' EXIT

browse() {
  local flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --user-data-dir="$profile" "--window-size=1280,1000")
  # Chromium will not start as root with its sandbox on.
  if [ "$(id -u)" = 0 ]; then flags+=(--no-sandbox); fi
  timeout 120 "${CHROMIUM:-chromium}" "${flags[@]}" "$@" 2>"$profile/log" || {
    cat "$profile/log" >&2
    return 1
  }
}

# page NAME STATUS ARGUMENT...: makes a page, and runs on it the checks of that name in test-pages.js.
page() {
  local name=$1 expected=$2 status=0 verdict
  shift 2
  "$SSCC" "$@" --report "$out/$name.html" >/dev/null || status=$?
  if [ "$status" != "$expected" ]; then
    echo "$name: sscc ended with $status, not $expected" >&2
    exit 1
  fi
  browse --screenshot="$out/$name.png" "file://$out/$name.html" >/dev/null
  { cat "$out/$name.html" && echo '<script>' && cat scripts/test-pages.js && echo "test('$name')</script>"; } >"$profile/test.html"
  verdict=$(browse --dump-dom "file://$profile/test.html" | sed -n 's/.*<body data-verdict="\([^"]*\)".*/\1/p')
  echo "$name: ${verdict:-the checks did not run}"
  [ "$verdict" = passed ]
}

cat >"$out/thousand.sscc" <<'MODEL'
int X;
run for i in 1..9 { (tell(X >= i) || for j in 1..10 { for k in 1..10 { tell(X == i * j * k) in k } in j }) in i };
MODEL
cat >"$out/<b>names.maude" <<'MODULE'
mod NAMES is
  pr STRING .
  op say : String -> String .
  rl [<b>go] : say("") => say("</script><b>bold</b> &amp;") .
endm
MODULE

page five 0 run theories/containers.sscc
page thousand 0 run "$out/thousand.sscc"
page solutions 0 search theories/relay.sscc 'exists s: entails(s, Y > 9)' --all
page proof 1 search theories/relay.sscc 'not consistent(root)'
page lasso 1 ltl theories/robot-05.sscc 'eventually exists s: entails(s, WARNING)'
page names 0 search "$out/<b>names.maude" 'say("") =>! S:String'
page estimate 0 smc theories/tasks.sscc -e 'E[end_time]; parametric(P[F<=t done], t, 21, 1, 25)'

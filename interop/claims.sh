# shellcheck shell=bash
# How a check states its claims, and how they are counted. It needs lib.sh.

# begin_checks DIR: each check gets a folder in DIR.
begin_checks() {
  work=$1
  results=$work/results
  mkdir -p "$work"
  : >"$results"
}

# run_check NAME COMMAND...: runs it in a subshell and an empty folder. If it stops early, that is one failure.
run_check() {
  local check=$1 status
  # Not in a condition, which would turn off -e inside it.
  set +e
  (
    set -e
    enter "$work/$check"
    "${@:2}"
  )
  status=$?
  set -e
  ((status != 130)) || exit 130
  ((status == 0)) || report FAIL "it stopped early; its files are in $work/$check"
}

end_checks() {
  local passes failures
  passes=$(grep -c '^ok' "$results" || true)
  failures=$(grep -c '^FAIL' "$results" || true)
  echo "$passes passed, $failures failed"
  ((passes > 0 && failures == 0))
}

report() {
  echo "$1 $check: $2" | tee -a "$results"
}

# attempt COMMAND...: leaves its output in ./output, and adds that to ./transcript.
attempt() {
  local status=0
  "$@" >output 2>&1 || status=$?
  { echo "\$ $* (exit $status)" && cat output; } >>transcript
  return "$status"
}

failed() {
  report FAIL "$1"
  tail -n 20 output | sed 's/^/       /'
}

# expect CLAIM COMMAND...: the command must succeed.
expect() {
  if attempt "${@:2}"; then report 'ok  ' "$1"; else failed "$1"; fi
}

# refuse CLAIM REASON COMMAND...: a negative control. The command must fail, with output that matches REASON.
refuse() {
  if attempt "${@:3}"; then
    failed "$1 (it succeeded)"
  elif grep -Eq -- "$2" output; then
    report 'ok  ' "$1"
  else
    failed "$1 (it failed, but not with /$2/)"
  fi
}

# given COMMAND...: a step that the claims depend on. If it fails, the check ends.
given() {
  attempt "$@" && return
  tail -n 20 output >&2
  die "this step failed: $*"
}

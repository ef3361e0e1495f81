# shellcheck shell=bash
# What the checks and the benchmarks share: a clean environment, and processes that end with their caller.

export PATH=${root:?}/bin:$PATH
# shellcheck source=interop/peers.sh
. "$root/interop/peers.sh"

die() {
  echo "error: $*" >&2
  exit 2
}

# Keeps the user's keys, logs, tokens and proxies away from everything that runs from here on.
# Call it after the need_* functions, which use the user's registry settings.
isolate() {
  local name
  for name in $(compgen -e); do
    case ${name^^} in
      LEDGER_JAVA_OPTS) ;;
      LEDGER_* | ASSAY_* | REKOR_* | OTEL_* | SSH_AUTH_SOCK | *_PROXY | RUST_BACKTRACE) unset "$name" ;;
    esac
  done
  mkdir -p home
  export HOME=$PWD/home LEDGER_HOME=$PWD/home/ledger
}

# enter DIR: works in this folder, emptied, and ends what `start` started when this shell or subshell ends.
enter() {
  rm -rf "$1"
  mkdir -p "$1"
  cd "$1" || exit 2
  declare -gA pids=()
  trap 'stop "${!pids[@]}"' EXIT
  trap 'exit 130' INT TERM HUP
}

# start NAME COMMAND...: runs it in the background, with its output in NAME.log.
start() {
  : >"$1.log"
  "${@:2}" >>"$1.log" 2>&1 </dev/null &
  pids[$1]=$!
}

stop() {
  local name
  for name; do
    kill "${pids[$name]}" 2>/dev/null || true
    wait "${pids[$name]}" 2>/dev/null || true
    unset "pids[$name]"
  done
}

# await NAME CONDITION...: waits up to two minutes, or $await_seconds, for the condition, while the process NAME lives.
await() {
  local deadline=$((SECONDS + ${await_seconds:-120}))
  until "${@:2}" >/dev/null 2>&1; do
    if ! kill -0 "${pids[$1]}" 2>/dev/null || ((SECONDS > deadline)); then
      tail -n 20 "$1.log" >&2
      die "$1 did not come up; see $PWD/$1.log"
    fi
    sleep 0.02
  done
}

# For a peer that cannot say which port the system gave it.
free_port() {
  load free-port
}

fetch() {
  curl --silent --show-error --fail-with-body --max-time 60 "$@"
}

# serve NAME [FLAG...]: runs our server on the data in NAME, sets $url, and saves NAME.policy.
# It takes a free port, unless $listen_at names an address.
serve() {
  start "$1" ledger-server serve --data "$1" --listen "${listen_at:-127.0.0.1:0}" "${@:2}"
  await "$1" grep -q '^Listening on ' "$1.log"
  url=$(sed -n 's/^Listening on //p' "$1.log")
  fetch "$url/v1/policy" >"$1.policy"
}

tree_size() {
  fetch "$url/checkpoint" | sed -n 2p
}

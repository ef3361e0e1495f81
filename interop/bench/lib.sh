# shellcheck shell=bash disable=SC2154 # interop/bench/run sets given, work and classpath.
# What the measures share. Inputs that are slow to make are kept in $work/kept, named by their sizes.

origin=localhost/scratch
java=${JAVA_HOME:+$JAVA_HOME/bin/}java

row() { printf '  %-46s %s\n' "$1" "${*:2}"; }
ratio() { awk -v a="$1" -v b="$2" 'BEGIN { printf "%.3g", a / b }'; }
millis() { echo $((${EPOCHREALTIME//[^0-9]/} / 1000)); }

# quietly COMMAND...: shows the output only if it fails.
quietly() {
  "$@" >output 2>&1 && return
  tail -n 20 output >&2
  die "this step failed: $*"
}

# timed COMMAND...: prints its milliseconds.
timed() {
  local began
  began=$(millis)
  quietly "$@"
  echo $(($(millis) - began))
}

# in_turn COMMAND...: leaves each one's median milliseconds in times.json. They take turns, so that drift reaches all alike.
# The folder new is removed before each run.
in_turn() {
  local turn
  for ((turn = 0; turn < 3 * given[seconds]; turn++)); do
    quietly hyperfine --shell=none --warmup $((turn ? 0 : 3)) --runs 1 --prepare 'rm -rf new' --export-json "turn-$turn.json" "$@"
  done
  jq --slurp 'map([.results[].median]) | transpose | map(sort | .[length / 2 | floor] * 1000 | round)' turn-*.json >times.json
}

# load_row LABEL FILE: shows a result of the load generator.
load_row() {
  row "$1" "$(jq -r '"\(.per_second)/s, median \(.p50_ms) ms, p99 \(.p99_ms) ms; generator \(.generator_us) µs each"
    + (if .shed > 0 then "; \(.shed) shed" else "" end)
    + (if .ran_out then "; CUT SHORT, so raise bodies=" else "" end)' "$2")"
}

# drive FLAG...: loads the server at $url for the given time.
drive() {
  load -port "${url##*:}" -warm-up "${given[warm_up]}s" -duration "${given[seconds]}s" "$@"
}

# keep NAME MAKER...: sets $kept to that folder, and has the maker fill it the first time.
keep() {
  kept=$work/kept/$1
  [[ ! -e $kept/complete ]] || return 0
  echo "  (making $1, which is kept for later runs)" >&2
  rm -rf "$kept"
  mkdir "$kept"
  "${@:2}"
  sync --file-system "$kept"
  touch "$kept/complete"
}

our_bodies() { "$java" -cp "$classpath" dev.ledgerwitness.bench.Bodies "$kept" $origin "${given[bodies]}" "${given[keys]}"; }
rekor_bodies() { load rekor-bodies "${given[rekor_bodies]}" "${given[keys]}" >"$kept/requests"; }
fill() { "$java" -Xmx1g -cp "$classpath" dev.ledgerwitness.bench.Filler "$kept/data" $origin "$@" >&2; }

# filled NAME ANCHORS AUTHORS [ROTATIONS]: makes NAME a copy of a filled log, so that the kept one never changes.
# RocksDB never rewrites a table file, so those are only linked.
filled() {
  keep "log-$2-$3${4:+-$4}" fill "${@:2}"
  cp -al "$kept/data" "$1"
  (cd "$kept/data" && find . -type f ! -name '*.sst' -exec cp -p --parents --remove-destination -t "$OLDPWD/$1" {} +)
  cache_files "$1"
}

# A disk's speed is not what is measured, so a log's files start in the page cache unless a measure drops them.
cache_files() { cat "$1"/db/*.sst >/dev/null; }
drop_files() { find "$1/db" -name '*.sst' -exec dd if={} iflag=nocache count=0 status=none \; ; }

pin_keys() {
  load -port "${url##*:}" -duration 10m -connections 16 -token-file "$1/operator.token" \
    -post /v1/statements -bodies "$kept/pins" >/dev/null
}

# anchor_load NAME CONNECTIONS [OTHERS]: pins the keys and anchors with them. The log must grow by exactly what it
# accepted, and the entries that others send meanwhile.
anchor_load() {
  local before
  keep "ours-${given[bodies]}-${given[keys]}" our_bodies
  before=$(tree_size)
  pin_keys "$1"
  drive -connections "$2" -token-file "$1/operator.token" -expect tlog-proof \
    -post /v1/anchors -bodies "$kept/manifests" >"$1.json"
  (($(tree_size) == before + ${3:-0} + given[keys] + $(jq .accepted "$1.json"))) || die "the log's size does not match its receipts"
}

# rekor_load NAME CONNECTIONS [FLAG...]: the same for a new Rekor log. Its three ports are all on loopback.
rekor_load() {
  keep "rekor-${given[rekor_bodies]}-${given[keys]}" rekor_bodies
  local port url
  port=$(free_port)
  url=http://127.0.0.1:$port
  quietly openssl genpkey -algorithm ed25519 -out "$1.pem"
  start "$1" posix serve --storage-dir "$1" --hostname rekor.test --signer-filepath "$1.pem" \
    --http-address 127.0.0.1 --http-port "$port" --http-metrics-port "$(free_port)" \
    --grpc-address 127.0.0.1 --grpc-port "$(free_port)" "${@:3}"
  await "$1" fetch "$url/healthz"
  drive -warm-up "${given[rekor_warm_up]}s" -connections "$2" -expect inclusionProof -post /api/v2/log/entries -bodies "$kept/requests" >"$1.json"
  (($(sed -n 2p "$1/checkpoint") >= $(jq .accepted "$1.json"))) || die "Rekor's size does not match its receipts"
  stop "$1"
}

# tuned_rekor_load NAME CONNECTIONS BATCH_SIZE BATCH_AGE INTERVAL. Tessera allows no interval under 100 ms, and Rekor
# looks for a new checkpoint once a second whatever its flags say. So a connection gets one receipt a second at most.
tuned_rekor_load() {
  GOGC=${given[rekor_gogc]} rekor_load "$1" "$2" --batch-max-size "$3" --batch-max-age "$4" --checkpoint-interval "$5" \
    --pushback-max-outstanding 1000000 --log-level error
}

# jmh PATTERN [OPTION...]: leaves the results in jmh.json, and shows them.
jmh() {
  local name score
  quietly "$java" -cp "$classpath" org.openjdk.jmh.Main -foe true -f 1 -wi "${jmh_warm_up:-8}" -w 1s -i 5 -r 1s \
    -rf json -rff jmh.json "$@"
  jq -r '.[] | "\(.benchmark | ltrimstr("dev.ledgerwitness.bench.")) \(.primaryMetric |
    "\(.score * 100 | round / 100) \(.scoreUnit)")"' jmh.json | while read -r name score; do row "$name" "$score"; done
}

# self_contained: builds and unpacks that archive, and sets $archive to its launcher. Call it before isolate.
self_contained() {
  quietly "${MVN:-mvn}" -B -f "$root/pom.xml" -DskipTests package
  mkdir archive
  tar -xzf "$root"/ledger-server/target/dist/ledger-client-*-linux-*.tar.gz -C archive --strip-components 1
  # shellcheck disable=SC2034 # The caller reads it.
  archive=$PWD/archive/bin/ledger
}

# assay_pack NAME: has the client trust the served log, and anchors a real Assay pack there, by the author acme.
assay_pack() {
  quietly ledger init --log "$url" --token-file "$1/operator.token"
  quietly assay key generate ci
  cp "$HOME/.assay/keys/ci.key" ci.key
  quietly assay run --output pack -- python -c 'import assay; assay.emit_receipt("model_call", {"model": "none"})'
  quietly ledger registry pin --author 1 --name acme --key ./ci.key --kid ci
  quietly ledger anchor pack
}

# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# The longest wait for a receipt at a follower, while the writer is killed or told to stop. Takeover is at its default.

need_minio
isolate
# shellcheck source=interop/bench/cluster.sh
. "$here/cluster.sh"
start_store
keep "ours-${given[bodies]}-${given[keys]}" our_bodies

has_entries() { (($(tree_size) >= $1)); }
for ((round = 1; round <= given[rounds]; round++)); do
  for signal in KILL TERM; do
    name=${signal,,}-$round
    found "$name"
    node "$name" "$name"
    node "$name-b" "$name"
    node "$name-c" "$name"
    start load load -port "${url##*:}" -connections 1 -duration 15s -repeats -token-file "$name/operator.token" \
      -expect tlog-proof -post /v1/anchors -bodies "$kept/manifests"
    await load has_entries 100
    kill -s $signal "${pids[$name]}"
    wait "${pids[load]}" 2>/dev/null || die "the load failed: $(cat load.log)"
    row "receipts resume after SIG$signal" "$(jq -r '"\(.longest_gap_ms) ms; \(.shed) refused"' load.log)"
    stop load "$name" "$name-b" "$name-c"
  done
done

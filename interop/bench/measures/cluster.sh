# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# One node on MinIO beside a single log: anchors a second, also with a slow bucket, and the time to a lone receipt.

need_minio
isolate
# shellcheck source=interop/bench/cluster.sh
. "$here/cluster.sh"
start_store

for ((round = 1; round <= given[rounds]; round++)); do
  serve "single-$round" --origin "$origin"
  anchor_load "single-$round" "${given[connections]}"
  load_row "a single log, ${given[connections]} connections" "single-$round.json"
  stop "single-$round"

  found "node-$round"
  node "node-$round" "node-$round"
  anchor_load "node-$round" "${given[connections]}"
  load_row 'one node on MinIO' "node-$round.json"
  stop "node-$round"
  row '  node / single' "$(ratio "$(jq .per_second "node-$round.json")" "$(jq .per_second "single-$round.json")")"
done

found slow
relay=$(free_port)
start relay load -port "$store" delay "${given[delay]}" "$relay"
LEDGER_SERVER_CLUSTER_ENDPOINT=http://127.0.0.1:$relay node slow slow
anchor_load slow "${given[slow_connections]}"
load_row "${given[delay]} more a request, ${given[slow_connections]} connections" slow.json
stop slow relay

found lone
node lone lone
anchor_load lone 1
load_row 'a lone submitter' lone.json
rounds=$(metric ledger_cluster_commit_seconds_count)
write=$(ratio "$(metric ledger_cluster_commit_seconds_sum)" "$(ratio "$rounds" 1000)")
row '  a write to the bucket, on average' "$write ms"
row '  bucket writes / receipts, with the pins' "$(ratio "$rounds" "$(tree_size)")"
row '  the mean receipt - the mean write' "$(jq --argjson write "$write" '(1000 / .per_second - $write) * 100 | round / 100' lone.json) ms"

# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# Anchors a second from 10 to 15 seconds into the load, beside the full rate: for a new server, and for a follower that takes over.

need_minio
isolate
# shellcheck source=interop/bench/cluster.sh
. "$here/cluster.sh"
start_store
keep "ours-${given[bodies]}-${given[keys]}" our_bodies

has_grown() { (($(tree_size) > $1)); }

# ramp NAME LABEL: loads $url from now on. It counts the entries, since the load generator gives only one rate.
ramp() {
  local before early began
  before=$(tree_size)
  start load drive -connections "${given[connections]}" -token-file "$1/operator.token" -expect tlog-proof \
    -post /v1/anchors -bodies "$kept/manifests"
  await load has_grown "$before"
  sleep 10
  early=$(tree_size) began=$(millis)
  sleep 5
  early=$((($(tree_size) - early) * 1000 / ($(millis) - began)))
  wait "${pids[load]}" || die "the load failed: $(cat load.log)"
  row "$2" "$early/s after 10 s, and $(jq .per_second load.log)/s after ${given[warm_up]} s"
  row '  early / full' "$(ratio "$early" "$(jq .per_second load.log)")"
}

for ((round = 1; round <= given[rounds]; round++)); do
  serve "new-$round" --origin "$origin"
  pin_keys "new-$round"
  ramp "new-$round" 'a new server'
  stop "new-$round"

  found "writer-$round"
  node "writer-$round" "writer-$round"
  pin_keys "writer-$round"
  node "follower-$round" "writer-$round"
  stop "writer-$round"
  await "follower-$round" fetch "$url/readyz"
  ramp "writer-$round" 'a follower that has taken over'
  stop "follower-$round"
done

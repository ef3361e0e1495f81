# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# The time and the memory that a node with an empty data directory needs to join a large log.

need_minio
isolate
# shellcheck source=interop/bench/cluster.sh
. "$here/cluster.sh"
start_store

filled first "${given[large]}" "${given[keys]}"
began=$(millis)
found first
row "moving ${given[large]} anchors into the bucket" "$(($(millis) - began)) ms"

began=$(millis)
await_seconds=3600 node second first
row 'joining' "$(($(millis) - began)) ms"
(($(tree_size) == given[large] + given[keys])) || die "the node joined with $(tree_size) entries"
row 'peak resident memory' "$(awk '$1 == "VmHWM:" { print int($2 / 1024) }' "/proc/${pids[second]}/status") MiB"

# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# What a log's size costs: append rate, start-up time, resident memory and disk.

isolate
declare -A rate startup
for name in small large; do
  count=${given[$name]}
  filled "$name" "$count" "${given[keys]}"
  echo "  $count anchors"
  row '  disk' "$(($(du -s -B1 "$kept/data/db" | cut -f 1) / count)) bytes an anchor"
  row '  appends in process, when it was filled' "$(jq .per_second "$kept/fill.json")/s"

  # The median of three, the first of which recovers the filler's write-ahead log.
  for _ in 1 2 3; do
    began=$(millis)
    serve "$name"
    echo $(($(millis) - began)) >>"$name.starts"
    stop "$name"
  done
  startup[$name]=$(sort -n "$name.starts" | sed -n 2p)
  row '  start-up' "${startup[$name]} ms"

  serve "$name"
  anchor_load "$name" "${given[connections]}"
  load_row '  appends over HTTP' "$name.json"
  rate[$name]=$(jq .per_second "$name.json")
  drive -warm-up 0s -below "$count" -get '/v1/entries/{}/proof' >/dev/null
  row '  peak resident memory, with random reads' "$(awk '$1 == "VmHWM:" { print int($2 / 1024) }' "/proc/${pids[$name]}/status") MiB"
  stop "$name"
done
row 'large / small: append rate' "$(ratio "${rate[large]}" "${rate[small]}")"
row 'large / small: start-up' "$(ratio "${startup[large]}" "${startup[small]}")"

# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# What a log's size costs: append rate, start-up time, resident memory and disk.

isolate
cpu_ticks() { awk '{ print $14 + $15 }' "/proc/${pids[$1]}/stat"; }
is_idle() {
  local before
  before=$(cpu_ticks "$1")
  sleep 1
  (($(cpu_ticks "$1") - before < 5))
}

# The filler outruns compaction, which each start would take up again and each stop abandon.
for name in small large; do
  filled "$name" "${given[$name]}" "${given[keys]}"
  serve "$name"
  await "$name" is_idle "$name"
  stop "$name"
done
# The median of nine starts, taken in turns because a shared machine's speed drifts.
for name in {1..9}:{small,large}; do
  began=$(millis)
  serve "${name#*:}"
  echo $(($(millis) - began)) >>"${name#*:}.starts"
  stop "${name#*:}"
done

declare -A rate startup
for name in small large; do
  count=${given[$name]}
  echo "  $count anchors"
  row '  disk' "$(($(du -s -B1 "$name/db" | cut -f 1) / count)) bytes an anchor"
  startup[$name]=$(sort -n "$name.starts" | sed -n 5p)
  row '  start-up' "${startup[$name]} ms"

  cache_files "$name"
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

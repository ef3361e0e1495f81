# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# What one author's rotations cost beside as many pins, for a first sync, an audit and the server's disk.

isolate
for count in "${given[rotations]}" $((10 * given[rotations])); do
  filled pins 1 "$count"
  filled rotations 1 1 "$count"
  declare -A sync audit disk
  for name in pins rotations; do
    disk[$name]=$(($(du -s --apparent-size -B1 "$name/db" | cut -f 1) / 1024))
    serve "$name"
    sync[$name]=$(LEDGER_HOME=$name.$count timed ledger init --log "$url" --policy "$name.policy")
    audit[$name]=$(LEDGER_HOME=$name.$count timed ledger monitor --once)
    stop "$name"
    rm -rf "$name"
  done
  echo "  $count key entries: rotations, pins, and their ratio"
  row '  first sync' "${sync[rotations]} ms, ${sync[pins]} ms, $(ratio "${sync[rotations]}" "${sync[pins]}")"
  row '  audit' "${audit[rotations]} ms, ${audit[pins]} ms, $(ratio "${audit[rotations]}" "${audit[pins]}")"
  row "  the server's disk" "${disk[rotations]} KiB, ${disk[pins]} KiB, $(ratio "${disk[rotations]}" "${disk[pins]}")"
done

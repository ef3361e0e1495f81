# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# A monitor's full audit in a 128 MiB heap, from its start to its exit, beside Tessera's, which checks only hashes.

isolate

audit() {
  local began
  began=$(millis)
  quietly "${@:2}"
  row "$1" "$((size * 1000 / ($(millis) - began))) leaves/s, of $size"
}

for name in small large; do
  filled "$name" "${given[$name]}" "${given[keys]}"
  serve "$name"
  size=$(tree_size)
  audit 'ledger monitor' env LEDGER_HOME="$name.home" LEDGER_JAVA_OPTS=-Xmx128m ledger monitor --once --policy "$name.policy"
  [[ $name == large ]] || audit "Tessera's fsck" tlogcheck -log "$url" -policy "$name.policy" fsck
  stop "$name"
done

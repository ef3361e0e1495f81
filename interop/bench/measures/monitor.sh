# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# A monitor's full audit in a 128 MiB heap, from its start to its exit, beside Tessera's, which checks only hashes.

isolate
filled log "${given[small]}" "${given[keys]}"
serve log
size=$(tree_size)

audit() {
  local began
  began=$(millis)
  quietly "${@:2}"
  row "$1" "$((size * 1000 / ($(millis) - began))) leaves/s, of $size"
}
audit 'ledger monitor' env LEDGER_JAVA_OPTS=-Xmx128m ledger monitor --once --policy log.policy
audit "Tessera's fsck" tlogcheck -log "$url" -policy log.policy fsck

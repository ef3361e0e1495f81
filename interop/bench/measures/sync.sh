# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# The bytes, headers and all, of a first sync of the same number of key entries among few anchors and among many.

isolate
for name in few large; do
  filled "$name" "${given[$name]}" "${given[keys]}"
  serve "$name"
  LEDGER_HOME=$PWD/$name.home load -port "${url##*:}" count-bytes ledger init --log '{}' --policy "$name.policy" \
    >"$name.json" 2>output || die "$(cat output)"
  row "${given[keys]} key entries among ${given[$name]} anchors" "$(jq add "$name.json") bytes"
  stop "$name"
done
row 'many / few' "$(ratio "$(jq add large.json)" "$(jq add few.json)")"

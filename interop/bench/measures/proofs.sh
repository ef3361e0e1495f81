# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# Inclusion proofs a second at random indexes of a large log, beside the same server's rate for a fixed reply.

isolate
filled log "${given[large]}" "${given[keys]}"
serve log
size=$(tree_size)
reads() { drive -warm-up 3s -connections "${given[connections]}" -below "$size" -get "$1" -expect "$2" "${@:3}"; }

proofs="/v1/proofs/inclusion?index={}&size=$size"

reads /checkpoint "$origin" -warm-up 0s >/dev/null
reads "$proofs" hashes -warm-up 0s >/dev/null
for ((round = 1; round <= given[rounds]; round++)); do
  cache_files log
  reads /checkpoint "$origin" >fixed.json
  load_row 'a fixed reply (/checkpoint)' fixed.json
  reads "$proofs" hashes >proofs.json
  load_row "inclusion proofs among $size" proofs.json
  row '  proofs / fixed' "$(ratio "$(jq .per_second proofs.json)" "$(jq .per_second fixed.json)")"
done
cache_files log
reads '/v1/entries/{}/proof' tlog-proof >receipts.json
load_row 'whole receipts, with the leaf' receipts.json
drop_files log
reads "$proofs" hashes -warm-up 0s -duration 2s >cold.json
load_row 'proofs, in the first 2 s with no page cache' cold.json

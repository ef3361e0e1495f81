# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# Inclusion proofs a second at random indexes of a large log, beside the same server's rate for a fixed reply.

isolate
filled log "${given[large]}" "${given[keys]}"
serve log
size=$(tree_size)
reads() { drive -connections "${given[connections]}" -below "$size" -get "$1" -expect "$2"; }

reads /checkpoint "$origin" >fixed.json
load_row 'a fixed reply (/checkpoint)' fixed.json
reads "/v1/proofs/inclusion?index={}&size=$size" hashes >proofs.json
load_row "inclusion proofs among $size" proofs.json
reads '/v1/entries/{}/proof' tlog-proof >receipts.json
load_row 'whole receipts, with the leaf' receipts.json
row 'proofs / fixed' "$(ratio "$(jq .per_second proofs.json)" "$(jq .per_second fixed.json)")"

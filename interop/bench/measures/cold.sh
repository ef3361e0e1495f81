# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# `ledger verify` from a cold start beside `assay verify-pack`, with one author in the log and with many.

need_commands hyperfine
need_assay
isolate

median() { jq ".results[$2].median * 1000 | round" "$1/times.json"; }
for name in one many; do
  (
    enter "$name"
    isolate
    [[ $name == one ]] || filled log "${given[few]}" "${given[authors]}"
    serve log
    assay_pack log
    quietly hyperfine --shell=none --warmup 2 --runs $((2 * given[seconds])) --export-json times.json \
      'ledger verify pack --author acme' 'assay verify-pack pack'
  )
done
row 'assay verify-pack' "$(median one 1) ms"
row 'ledger verify, 1 author' "$(median one 0) ms"
row "ledger verify, ${given[authors]} more" "$(median many 0) ms"
row 'ours / assay' "$(ratio "$(median one 0)" "$(median one 1)")"
row 'many authors / one' "$(ratio "$(median many 0)" "$(median one 0)")"

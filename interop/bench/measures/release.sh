# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# A single log and the command beside release 1.0's, in turn, so that the machine's drift reaches both.

need_commands hyperfine
need_release 1.0.0
isolate

# measure NAME CHECKOUT
measure() (
  enter "$1"
  isolate
  PATH=$2/bin:$PATH
  serve busy --origin "$origin"
  anchor_load busy "${given[connections]}"
  stop busy
  serve lone --origin "$origin"
  anchor_load lone 1
  mkdir pack && echo "$1" >pack/file
  quietly ledger init --log "$url" --token-file lone/operator.token
  quietly ledger key generate --id ci
  quietly ledger registry pin --author 1 --name acme --key ci
  quietly ledger sign pack --key ci --anchor
  quietly hyperfine --shell=none --warmup 3 --runs $((2 * given[seconds])) --export-json cold.json 'ledger verify pack --author acme'
)

# compare LABEL FILE FIGURE
compare() {
  local ours theirs
  ours=$(jq "$3" "ours-$round/$2") theirs=$(jq "$3" "release-$round/$2")
  row "$1" "$ours beside $theirs: $(ratio "$ours" "$theirs")"
}
for ((round = 1; round <= given[rounds]; round++)); do
  measure "release-$round" "$release"
  measure "ours-$round" "$root"
  compare 'anchors a second' busy.json .per_second
  compare "a lone receipt, in ms" lone.json .p50_ms
  compare 'ledger verify, in ms' cold.json '.results[0].median * 1000 | round'
done

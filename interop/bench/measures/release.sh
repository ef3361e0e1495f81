# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# A single log and the command beside release 1.0's. The machine drifts by more than the two differ, so the logs are
# loaded at the same time, and share the cores.

need_commands hyperfine
need_release 1.0.0
isolate
keep "ours-${given[bodies]}-${given[keys]}" our_bodies
declare -A checkouts=([ours]=$root [release]=$release) urls=()

# together NAME CONNECTIONS: loads a new log of each, and leaves them running.
together() {
  local side loads=() load
  for side in ours release; do
    PATH=${checkouts[$side]}/bin:$PATH serve "$side-$1" --origin "$origin"
    urls[$side]=$url
  done
  for side in ours release; do
    url=${urls[$side]} anchor_load "$side-$1" "$2" &
    loads+=($!)
  done
  for load in "${loads[@]}"; do wait "$load"; done
}

compare() { row "$1" "$2 beside $3: $(ratio "$2" "$3")"; }

# With half of the machine each, they need longer to compile their code.
given[warm_up]=$((2 * given[warm_up]))
for ((round = 1; round <= given[rounds]; round++)); do
  together "busy-$round" "${given[connections]}"
  stop {ours,release}-"busy-$round"
  compare 'anchors a second' "$(jq .per_second "ours-busy-$round.json")" "$(jq .per_second "release-busy-$round.json")"
done
together lone 1
compare 'a lone receipt, in ms' "$(jq .p50_ms ours-lone.json)" "$(jq .p50_ms release-lone.json)"

commands=()
for side in ours release; do
  client=(env "LEDGER_HOME=$PWD/$side-home" "${checkouts[$side]}/bin/ledger")
  mkdir "$side-pack" && echo "$side" >"$side-pack/file"
  quietly "${client[@]}" init --log "${urls[$side]}" --token-file "$side-lone/operator.token"
  quietly "${client[@]}" key generate --id ci
  quietly "${client[@]}" registry pin --author 1 --name acme --key ci
  quietly "${client[@]}" sign "$side-pack" --key ci --anchor
  commands+=("${client[*]@Q} verify $side-pack --author acme")
done
in_turn "${commands[@]}"
compare 'ledger verify, in ms' "$(jq '.[0]' times.json)" "$(jq '.[1]' times.json)"

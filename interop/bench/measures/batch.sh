# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# One `ledger anchor` of many packs, with a distant log. With no token, the log's limit for an address applies.

isolate
serve log
relay=$(free_port)
start relay load -port "${url##*:}" delay "${given[round_trip]}" "$relay"
await relay fetch "http://127.0.0.1:$relay/checkpoint"
quietly ledger init --log "http://127.0.0.1:$relay" --token-file log/operator.token
quietly ledger key generate --id ci
quietly ledger registry pin --author 1 --key ci
LEDGER_HOME=$PWD/anonymous quietly ledger init --log "http://127.0.0.1:$relay"

# batch HOME LABEL
batch() {
  local before packs
  mapfile -t packs < <(seq --format "pack-$round-${1##*/}-%g" "${given[packs]}")
  mkdir "${packs[@]}"
  for pack in "${packs[@]}"; do echo "$pack" >"$pack/file"; done
  quietly ledger sign "${packs[@]}" --key ci --author 1
  before=$(tree_size)
  row "${given[packs]} packs at ${given[round_trip]}, $2" "$(LEDGER_HOME=$1 timed ledger anchor "${packs[@]}") ms"
  (($(tree_size) == before + given[packs])) || die "the log did not get every pack"
}
for ((round = 1; round <= given[rounds]; round++)); do
  batch "$LEDGER_HOME" 'with a token'
  batch "$PWD/anonymous" 'with none'
done

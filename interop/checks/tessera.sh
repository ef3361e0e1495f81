# shellcheck shell=bash
# Our witness cosigns a Tessera log, and our monitor audits its tree. The log is Tessera's own posix-oneshot,
# which writes to a folder and talks only to the witnesses in its policy.

need_go_tools
isolate

tlogcheck keygen tessera.test/log >keys
tlogcheck keygen tessera.test/log | head -n 1 >impostor.key
head -n 1 keys >log.key
vkey=$(tail -n 1 keys)
printf 'witness_for:\n  - %s\n' "$vkey" >witness.yaml

start_witness() {
  serve witness --config witness.yaml
  printf 'log %s\nwitness ours %s %s/witness\nquorum ours\n' \
    "$vkey" "$(awk '$1 == "witness" { print $3 }' witness.policy)" "${url:?}" >tessera.policy
}

# append LOG KEY COUNT [FLAG...]: Tessera publishes nothing that its witnesses have not cosigned, and so waits
# for ever on one that refuses.
append() {
  local batch i
  batch=$(mktemp -d entries.XXXXXX)
  for ((i = 0; i < $3; i++)); do echo "$batch $i" >"$batch/$i"; done
  timeout "${patience:-120}" posix-oneshot -storage_dir "$1" -private_key "$2" -entries "$batch/*" "${@:4}"
}
witnessed=(-witness_policy_file tessera.policy)
cosigned() { fetch "$url/witness/$(printf tessera.test/log | sha256sum | cut -d ' ' -f 1)/checkpoint"; }
agrees() { diff <(cosigned | head -n 3) <(head -n 3 log/checkpoint); }
monitor() { ledger monitor --once --tree-only --policy "${policy:-tessera.policy}" "$@"; }

start_witness
expect 'Tessera publishes with our cosignature' append log log.key 300 "${witnessed[@]}"
expect 'the line is on its checkpoint' grep '^— .*/witness ' log/checkpoint
expect 'our monitor audits its tree' monitor --log log --state state
cp -R log fork

stop witness
start_witness
expect 'after a restart, our witness accepts its consistency proof' append log log.key 400 "${witnessed[@]}"
expect 'our witness serves the checkpoint that it cosigned' agrees
expect 'our monitor follows its growth' monitor --log log --state state

patience=15 refuse 'our witness refuses a fork' 'proof is bad: 422' append fork log.key 500 "${witnessed[@]}"
refuse 'our witness refuses another key of the same name' 'trusted public key: 403' append impostor impostor.key 1 "${witnessed[@]}"
expect 'neither moved its record' agrees

given append fork log.key 1
printf 'log %s\nquorum none\n' "$vkey" >unwitnessed.policy
policy=unwitnessed.policy given monitor --log log --state trusting
policy=unwitnessed.policy refuse 'our monitor catches the fork' 'PROVEN forked' monitor --log fork --state trusting

cp -R log damaged
printf X | dd of=damaged/tile/entries/001 bs=1 seek=4 conv=notrunc status=none
refuse 'our monitor catches a changed entry' 'damaged_tile: entry 256 ' monitor --log damaged --state fresh

# shellcheck shell=bash
# litewitness cosigns our log. It gets an ssh-agent of its own for its key, a loopback port, and no bastion.

need_commands ssh-agent ssh-add ssh-keygen
need_go_tools
need_litewitness
isolate

# A socket's path must be short, so it is relative.
given ssh-keygen -q -t ed25519 -N '' -C '' -f witness.key
start agent ssh-agent -D -a agent.sock
await agent test -S agent.sock
given env SSH_AUTH_SOCK=agent.sock ssh-add witness.key
address=127.0.0.1:$(free_port)

start_witness() {
  start witness litewitness -name witness.test/lite -db witness.db -listen "$address" -ssh-agent agent.sock \
    -key "$(ssh-keygen -l -f witness.key.pub | cut -d ' ' -f 2)"
  await witness fetch "http://$address/"
}
anchor() { ledger bench --log "${url:?}" --token-file log/operator.token --keys 1 --count "$1"; }
audit() { tlogcheck -log "$url" -policy witnessed.policy "$@"; }
witnessed_size() { witnessctl list-logs -db witness.db | jq -e --argjson size "$(tree_size)" '.size == $size'; }

serve log --origin localhost/scratch
stop log
cp -R log twin
given witnessctl add-log -db witness.db -origin localhost/scratch
given witnessctl add-key -db witness.db -origin localhost/scratch -key "$(awk '$1 == "log" { print $2 }' log.policy)"
start_witness
vkey=$(sed -n 's/.* vkey="\{0,1\}\([^" ]*\).*/\1/p' witness.log)
printf 'witnesses:\n  - %s http://%s\nquorum: 1\nquorum_timeout: 3s\n' "$vkey" "$address" >witnessed.yaml

serve log --config witnessed.yaml
cp log.policy witnessed.policy
expect "our policy names litewitness's key" grep -F "$vkey" witnessed.policy
expect 'receipts meet that policy' anchor 600
expect 'formats verifies both cosignatures' audit checkpoint
expect "litewitness's own record has our size" witnessed_size

given ledger init --log "$url" --policy witnessed.policy --token-file log/operator.token
given ledger key generate --id ci
given ledger registry pin --author 1 --name acme --key ci
echo release >file
given ledger sign file --key ci --author 1 --anchor
expect 'ledger verify accepts a pack under its quorum' ledger verify file --author acme
grep -v '^— witness.test/lite ' file.tlog-proof >stripped.proof
refuse 'formats misses its line in a stripped receipt' 'no cosignature from witness.test/lite' audit receipt stripped.proof

stop witness
echo later >later
given ledger sign later --key ci --author 1
refuse 'with litewitness down, the log gives no receipt' quorum_unavailable ledger anchor later
start_witness
await log fetch "$url/readyz"
expect 'with litewitness back, it does' ledger anchor later

stop log
serve log --config witnessed.yaml
await log fetch "$url/readyz"
expect 'litewitness follows the log over a restart' anchor 5
size=$(tree_size)
stop log

# The same keys with another history, grown past what litewitness has seen.
serve twin
given ledger bench --log "$url" --token-file twin/operator.token --keys 1 --count "$size"
refuse 'a fork of the log has no cosignature from it' 'no cosignature from witness.test/lite' audit checkpoint
offer() {
  {
    echo "old $size"
    fetch "$url/v1/proofs/consistency?from=$size&to=$(tree_size)" | jq -r '.hashes[]'
    echo
    fetch "$url/checkpoint"
  } | fetch --data-binary @- "http://$address/add-checkpoint"
}
refuse 'and litewitness refuses to give one' 'error: 422' offer

# shellcheck shell=bash
# Go's sumdb and Tessera's client audit a log of ours that is large enough to have three levels of tiles.

need_go_tools
isolate
serve other --origin localhost/scratch
stop other
serve log --origin localhost/scratch

fill() { given ledger bench --log "${url:?}" --token-file log/operator.token --keys 10 --count "$1" --duration 15m; }
audit() { tlogcheck -log "$url" -policy log.policy "$@"; }

fill 300
fetch "$url/checkpoint" >old.checkpoint
fill 66000
fetch "$url/v1/entries/65536/proof" >receipt
expect 'the log is past 65,536 entries' test "$(tree_size)" -gt 65536

expect 'sumdb/note and formats verify the checkpoint and its cosignature' audit checkpoint
refuse 'not under another key of the same name' 'no verifiable signatures|no log signature' audit -policy other.policy checkpoint
{ grep '^log ' log.policy && grep '^witness ' other.policy; } >mixed.policy
refuse 'not under another witness key' 'no cosignature from' audit -policy mixed.policy checkpoint

expect 'sumdb/tlog verifies the tiles, and inclusion and consistency proofs' audit sumdb
refuse 'not with a damaged tile' 'inconsistent tile' audit -flip '^/tile/2/' sumdb
refuse 'not with a damaged inclusion proof' 'inclusion of .*invalid' audit -flip /proofs/inclusion sumdb
refuse 'not with a damaged consistency proof' 'consistency from .*invalid' audit -flip /proofs/consistency sumdb

expect 'sumdb/tlog verifies a receipt' audit receipt receipt
sed 's/^index 65536$/index 65537/' receipt >moved.receipt
refuse 'not at another index' 'invalid transparency proof' audit receipt moved.receipt

expect "Tessera's client follows the log, and builds the proofs that it serves" audit tessera old.checkpoint
refuse 'not with a damaged tile' 'log consistency check failed|does not match' audit -flip '^/tile/1/' tessera old.checkpoint
refuse 'not with a damaged leaf' 'inclusion of .*' audit -flip '^/tile/entries/' tessera old.checkpoint

expect "Tessera's fsck derives every tile from the entry bundles" audit fsck
refuse 'not with one damaged bundle' 'tile/0/257|calculated root' audit -flip '^/tile/entries/257$' fsck

expect 'our monitor agrees' ledger monitor --once --policy log.policy

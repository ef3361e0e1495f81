# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# Two copies of one data directory sign different trees, and a replica and a monitor find that out.

given ledger-server init --data left --origin localhost/forked
cp -Rp left right
for side in left right; do
  serve $side
  pack $side-pack
  given ledger sign $side-pack --key file-1
  given post_anchor $side/operator.token $side-pack
  fetch "$url/checkpoint" >$side.checkpoint
done

given ledger monitor --once --policy left.policy --state forked
LEDGER_HOME=$PWD/alarmed LEDGER_POLICY=left.policy given ledger sync
LEDGER_HOME=$PWD/alarmed LEDGER_POLICY=left.policy step 'a replica notices the fork' 1 '.code == "log_misbehaved"' \
  ledger sync --log "$url"
step 'the monitor proves a fork' 1 'first.type == "forked" and last.verdict == "misbehaved"' \
  ledger monitor --once --policy left.policy --state forked --log "$url"
cp "$(jq -r '.evidence // empty' reply)" fork.json
step 'the evidence stands alone' 1 '.proven and .faults[0].type == "forked"' \
  ledger evidence fork.json --policy left.policy
step 'it proves nothing of another log' 3 '.proven == false' ledger evidence fork.json --policy log.policy
stop left right

# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# The operator's commands, on the log that log.sh left running and on a second one. It follows fork.sh.

step 'a token is made' 0 '.name == "ci"' ledger-server token create ci --data log
jq -r .token reply >ci.token
given answers 0 .token ledger-server token create former --data log --json
jq -r .token reply >former.token
step 'a token is revoked' 0 '.revoked == "former"' ledger-server token revoke former --data log
given ledger-server token create spare --data log
step "also by the command's other name" 0 '.revoked == "spare"' ledger-server token withdraw spare --data log
step 'the tokens are listed' 0 '[.tokens[].name] == ["operator", "ci"]' ledger-server token list --data log
step 'the log is checked' 0 '.size == 10 and .authors == 2' ledger-server fsck --data log
cp reply fsck.json
step 'it is backed up' 0 '.added == 10' ledger-server backup backup --data log
step "the log's keys are shown" 0 '.origin == "localhost/scratch"' ledger-server keys show --data log
stop log
step 'a log that is down is undecided' 3 '.code == "log_unreachable"' ledger sync
step 'also for a new monitor' 3 '.conditions[0].type == "log_unreachable"' ledger monitor --once --state unused
mkdir restored
cp -Rp log/keys restored/
step 'the backup is restored' 0 '.size == 10' ledger-server restore --data restored --from backup
step 'a second restore keeps the former database' 0 '.replaced' ledger-server restore --data restored --from backup

step 'a second log is made' 0 '.log_keys | length == 1' ledger-server init --data other --origin localhost/scratch-other
step 'its keys are replaced' 0 '.log_keys | length == 2' ledger-server keys replace --data other
# It also witnesses one side of the fork.
LEDGER_SERVER_WITNESS_FOR=$(awk '$1 == "log" { print $2 }' left.policy) serve other
expect 'it cosigns for another log' ask_witness left.checkpoint
step 'it is measured' 0 '.receipts_verified == 20' \
  ledger bench --log "$url" --token-file other/operator.token --count 20 --keys 2

with_other() { LEDGER_POLICY=other.policy LEDGER_TOKEN=$(<other/operator.token) "$@"; }
with_other given ledger registry pin --author 7 --key file-1 --master ci-3
pack stolen
with_other given ledger sign stolen --key file-1 --anchor
with_other step 'a revocation reaches back' 0 '.invalidated | length == 1' \
  ledger registry revoke --author 7 --master-key ci-3 --epoch 0 --reason compromised --after 2020-01-01
with_other step 'the anchored pack is then rejected' 1 '.code == "key_revoked" and .anchor' ledger verify stolen --author 7
with_other step 'and a search says so' 0 '[.anchors[].standing] == ["key_revoked"]' ledger search --author 7
stop other
step 'the replacement is finished' 0 '.log_keys | length == 1' ledger-server keys finish --data other

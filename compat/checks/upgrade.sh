# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# Our commands open a copy of everything that the release stored. Migrations go one way, and it must refuse what they leave.

cp -Rp ../release/. .
rm transcript ./*.facts
isolate
use "$root" "$root"

# holds CLAIM STATUS TEST COMMAND...
holds() {
  expect "$1" answers "$2" "$3" "${@:4}" --json
}

# The log is down, so these answers come from the stored files alone.
holds 'its replica and proof verify a folder offline' 0 '.tier == "T2" and .anchor.index == 1' \
  ledger verify first --author acme --offline
holds 'and a file' 0 '.tier == "T2" and .anchor.index == 2' ledger verify single.txt --author acme --offline
holds 'its replica still knows the revocation' 1 '.code == "key_revoked"' \
  ledger verify-token old.jwt --audience api --author acme --offline
LEDGER_HOME=$PWD/fresh LEDGER_POLICY=log.policy holds 'its mirror is enough for a new verifier' 0 '.tier == "T2"' \
  ledger verify second --author acme --log mirror
LEDGER_HOME=$PWD/alarmed LEDGER_POLICY=left.policy holds 'a replica that saw a fork remembers it' 1 \
  '.code == "log_misbehaved"' ledger verify left-pack --any-signer --offline
holds 'so does a monitor' 1 '.verdict == "misbehaved" and .faults[0].type == "forked"' \
  ledger monitor --once --policy left.policy --state forked
holds 'its evidence still proves the fork' 1 '.faults[0].type == "forked"' ledger evidence fork.json --policy left.policy

LEDGER_HOME=$PWD/no-log holds 'its registry file judges a pack' 0 '.tier == "T0"' \
  ledger verify unlogged --registry registry.json
LEDGER_HOME=$PWD/no-log holds 'its issuer file judges a token' 0 '.claims.sub == "agent"' \
  ledger verify-token new.jwt --audience api --registry issuer.json
holds 'its exported file is read' 0 '[.epochs[].epoch] == [1]' \
  ledger registry resolve --registry exported.json --author 50001 --version 2
LEDGER_PASSPHRASE=wrong refuse 'its encrypted key stays shut to a wrong passphrase' passphrase \
  ledger sign unlogged --key locked
LEDGER_PASSPHRASE=sesame holds 'and opens to the right one, to edit its registry file' 0 \
  '[.author.epochs[].from_version] == ["0", "5", "10"]' ledger registry rotate --author 7 --registry registry.json \
  --new-key ci-3 --master-key locked --effective-from-version 10

same_tree=".size == 10 and .root == $(jq .root fsck.json)"
mkdir from-backup
cp -Rp log/keys from-backup/
holds 'its backup is restored' 0 "$same_tree" ledger-server restore --data from-backup --from backup
holds 'the restored log is sound' 0 "$same_tree and .authors == 2" ledger-server fsck --data from-backup
holds 'its data directory is sound' 0 "$same_tree and .authors == 2" ledger-server fsck --data log
holds 'its tokens are listed' 0 '[.tokens[].name] == ["operator", "ci"]' ledger-server token list --data log

# The client saved its policy and token for this address.
listen_at=$(sed -n 's|^log .* http://||p' log.policy) serve log
expect 'the log is served under the same keys' diff ../release/log.policy log.policy
expect 'with the same entries' diff <(jq -S .entries entries.json) <(fetch "$url/v1/entries" | jq -S .entries)
holds 'its index finds the anchors' 0 '[.anchors[].index] == [1, 2, 6]' ledger search acme
holds 'an anchor that is sent again keeps its place' 0 '.index == 1 and .new == false' ledger anchor first
holds 'the revoked key still anchors nothing' 1 '.code == "key_revoked"' ledger anchor late

for name in third by-token; do pack $name; done
holds 'its plain key signs and anchors' 0 '.anchor.index == 10' ledger sign third --key ci-2 --author 50001 --anchor
given ledger key generate --id ci-4
holds 'its master key rotates' 0 '.index == 11' ledger registry rotate --author acme --master-key 50001-master --new-key ci-4
holds "the client's saved token pins" 0 '.index == 12' ledger registry pin --author 9 --key file-1
given ledger sign by-token --key file-2
refuse 'its revoked token is refused' unauthorized post_anchor former.token by-token
expect 'its named token is taken' answers 0 '.index == 13' post_anchor ci.token by-token

holds 'its replica goes on' 0 '.size == 14' ledger sync
holds 'its monitor goes on where it stopped' 0 '[.[:-1][].index] == [10, 11] and last.verdict == "ok" and last.audited == 14' \
  ledger monitor --once --watch acme --mirror mirror
expect 'and so does its mirror' test "$(sed -n 2p mirror/checkpoint)" = 14
holds 'its backup is added to' 0 '.size == 14 and .added == 4' ledger-server backup backup --data log
stop log
holds 'the log is sound afterwards' 0 '.size == 14 and .authors == 3' ledger-server fsck --data log
holds 'the release refuses the upgraded database' 3 '.code == "upgrade_needed"' "$release/bin/ledger-server" fsck --data log
holds 'and the upgraded replica' 3 '.code == "upgrade_needed"' "$release/bin/ledger" verify first --author acme --offline
holds "and the monitor's state" 3 '.code == "upgrade_needed"' "$release/bin/ledger" monitor --once

LEDGER_SERVER_WITNESS_FOR=$(awk '$1 == "log" { print $2 }' left.policy) serve other
refuse 'its witness remembers what it cosigned' 409 ask_witness right.checkpoint

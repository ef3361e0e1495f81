# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# The release follows a log in which a master key is replaced, a pack is withdrawn and an epoch is delegated. It can
# read none of that, so it must leave those authors undecided and accuse nobody. We then take over its replica and its
# monitor's state.

isolate
use "$root" "$root"
serve log

# holds CLAIM STATUS TEST COMMAND...
holds() {
  expect "$1" answers "$2" "$3" "${@:4}" --json
}
theirs() { LEDGER_HOME=$PWD/verifier "$release/bin/ledger" "$@"; }
ours() { LEDGER_HOME=$PWD/verifier ledger "$@"; }

given ledger init --log "$url" --token-file log/operator.token
for key in ci ci-2 heir ann bob intruder other third; do given ledger key generate --id $key; done
for name in before forged after withdrawn bystander; do pack $name; done
given ledger registry pin --author 1 --name acme --key ci --recovery-key ann --recovery-key bob
given ledger sign before --key ci --anchor
given ledger registry rotate --author acme --master-key 1-master --new-key intruder --json
theft=$(jq -r .logged_at output)
given ledger sign forged --key intruder --anchor
given ledger registry succeed --author acme --new-master heir --reason compromised --after "$theft" --with ann --with bob
given ledger registry rotate --author acme --master-key heir --new-key ci-2
given ledger sign after --key ci-2 --anchor
given ledger registry pin --author 2 --key other
given ledger sign withdrawn --key other --anchor
given ledger withdraw withdrawn --author 2 --master-key 2-master --reason superseded
given ledger registry pin --author 3 --key third
given ledger sign bystander --key third --anchor

given theirs init --log "$url"
holds 'the release syncs' 0 '.size == 13' theirs sync
for name in before forged after withdrawn; do
  holds "it leaves the pack $name undecided" 3 '.code == "upgrade_needed"' theirs verify $name --any-signer
done
holds "it verifies another author's pack" 0 '.tier == "T2"' theirs verify bystander --author 3
holds 'its monitor raises no alarm' 0 \
  'all(.[:-1][]; .level == "watch") and last.verdict == "ok" and last.audited == 13 and last.fault_count == 0' \
  theirs monitor --once --watch acme

for name in before after; do
  holds "from its replica we verify the pack $name" 0 '.tier == "T2"' ours verify $name --author acme --offline
done
holds "and reject the thief's" 1 '.code == "key_revoked"' ours verify forged --author acme --offline
holds 'and the withdrawn one' 1 '.code == "pack_withdrawn"' ours verify withdrawn --author 2 --offline
holds 'our monitor audits what it skipped' 0 \
  '[.[:-1][].index] == [range(1; 8)] and last.verdict == "ok" and last.audited == 13 and last.conditions == []' \
  ours monitor --once --watch acme

pack delegating
given ledger sign delegating --key third --anchor
given ledger registry delegate --author 3 --master-key 3-master --kid release --github acme/app --workflow release.yml
later() { LEDGER_HOME=$PWD/later "$@"; }
given later "$release/bin/ledger" init --log "$url"
holds 'it leaves an author undecided once that has delegated' 3 '.code == "upgrade_needed"' \
  later "$release/bin/ledger" verify delegating --author 3
holds 'and raises no alarm' 0 '.verdict == "ok" and .audited == 15 and .fault_count == 0' \
  later "$release/bin/ledger" monitor --once
holds 'from that replica we verify it' 0 '.tier == "T2"' later ledger verify delegating --author 3 --offline

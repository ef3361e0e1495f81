# shellcheck shell=bash
# The real assay makes packs, keys and a lock file. Of its commands, `version` and `doctor` ask the package index
# for updates and `witness` calls a timestamp service; none of those runs here.

need_assay
isolate
export COLUMNS=200
serve log
given ledger init --log "${url:?}" --token-file log/operator.token

# pack DIR: signed by assay's active key. The numbers and text are where canonical forms tend to differ.
pack() {
  given assay run --output "$1" --run-card receipt_completeness -- python -c '
from assay import emit_receipt
emit_receipt("model_call", {"large": 1e21, "small": 1e-7, "whole": 2**53 - 1, "text": "Zo\u00eb \U0001f600"})
emit_receipt("guardian_verdict", {"verdict": "allow"})'
}
fingerprint() { sha256sum "$1" | cut -d ' ' -f 1; }
lock() { given assay lock write --cards receipt_completeness --signer "$(fingerprint "$1")" --output "$2"; }

keys=$HOME/.assay/keys
given assay key generate stranger
pack unregistered
given assay key generate first
pack pack
lock "$keys/first.pub" first.lock
lock "$keys/stranger.pub" stranger.lock
given ledger key generate --id master
given ledger key generate --id second
lock "$(find "$LEDGER_HOME" -name second.pub)" second.lock

given assay verify-pack pack --lock first.lock
expect "we pin assay's key file" ledger registry pin --author 1 --name acme --key "$keys/first.key" --master master
refuse 'its pack does not verify before it is anchored' not_anchored ledger verify pack --author acme
expect 'we anchor its pack' ledger anchor pack
expect 'we verify it by author' ledger verify pack --author acme --require-claim-pass
expect "we verify it by assay's lock file" ledger verify pack --lock first.lock
refuse 'not by a lock file that names another key' untrusted_signer ledger verify pack --lock stranger.lock
given ledger anchor unregistered
refuse "not another key's pack" 'unregistered_key|untrusted_signer' ledger verify unregistered --author acme
expect 'assay accepts the pack with our proof in it' assay verify-pack pack --lock first.lock --require-claim-pass

cp -R pack tampered
sed -i 's/allow/block/' tampered/receipt_pack.jsonl
refuse 'we reject a changed receipt' pack_tampered ledger verify tampered --author acme
refuse 'so does assay' E_MANIFEST_TAMPER assay verify-pack tampered --json

given ledger registry rotate --author 1 --new-key second --master-key master
expect 'we re-sign the pack with a key of ours, and anchor it' ledger resign pack --key second --anchor
expect 'we verify the re-signed pack' ledger verify pack --author acme --lock second.lock
expect 'assay accepts the re-signed pack' assay verify-pack pack --lock second.lock --require-claim-pass
refuse 'not under the old lock file' 'lock mismatch: signer_pubkey_sha256' assay verify-pack pack --lock first.lock --json

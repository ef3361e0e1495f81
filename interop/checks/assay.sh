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

# variant NAME STATEMENT: a copy of the pack whose manifest `m` and attestation `a` the Python statement has changed,
# signed afresh with assay's canonical form and key.
variant() {
  cp -R unregistered "$1"
  rm -r "$1/_unsigned"
  given python - "$1" "$2" <<'PYTHON'
import base64, hashlib, json, pathlib, sys
from assay._receipts.jcs import canonicalize
from assay.keystore import get_default_keystore

pack = pathlib.Path(sys.argv[1])
m = json.loads((pack / "pack_manifest.json").read_text())
a = m["attestation"]
del m["signature"], m["pack_root_sha256"]

def relist(name):
    content = (pack / name).read_bytes()
    m["files"] = [file for file in m["files"] if file["path"] != name]
    m["files"].append({"path": name, "sha256": hashlib.sha256(content).hexdigest(), "bytes": len(content)})

def add_to_first_receipt(member):
    receipts = pack / "receipt_pack.jsonl"
    receipts.write_bytes(receipts.read_bytes().replace(b"{", b"{" + member.encode() + b",", 1))
    relist(receipts.name)

exec(sys.argv[2])
root = m["attestation_sha256"] = hashlib.sha256(canonicalize(a)).hexdigest()
signature = get_default_keystore().sign_b64(canonicalize(m), m["signer_id"])
(pack / "pack_signature.sig").write_bytes(base64.b64decode(signature))
(pack / "pack_manifest.json").write_text(json.dumps({**m, "signature": signature, "pack_root_sha256": root}))
PYTHON
}
ours() { ledger verify "$1" --lock stranger.lock --allow-unanchored; }
warns() { ours "$1" >said && grep "^warn  Assay refuses this pack.*$2" said; }
silent() { ours "$1" >said && ! grep 'Assay refuses' said; }

while IFS='|' read -r name statement; do
  variant "$name" "$statement"
  expect "assay accepts $name" assay verify-pack "$name"
  expect "we accept $name, with no warning" silent "$name"
done <<'CASES'
a-fresh-signature|pass
the-old-signature-scope|m["signature_scope"] = "JCS(pack_manifest_without_signature)"
a-ci-binding|a["ci_binding"] = {"provider": "local", "commit_sha": "a" * 40}
no-optional-member|[a.pop(name, None) for name in ("valid_until", "superseded_by", "ci_binding")]
CASES

while IFS='|' read -r name statement; do
  variant "$name" "$statement"
  refuse "assay refuses $name" 'schema_validation_failed|schema validation failed' assay verify-pack "$name" --json
  refuse "we reject $name" '^REJECTED' ours "$name"
done <<'CASES'
no-files|m["files"] = []
few-expected-files|m["expected_files"] = ["receipt_pack.jsonl"]
another-hash|m["hash_alg"] = "md5"
another-signature-scope|m["signature_scope"] = "nothing"
no-suite-hash|del m["suite_hash"]
no-head-hash|del a["head_hash"]
no-receipt-integrity|a["receipt_integrity"] = None
an-unknown-mode|a["mode"] = "relaxed"
an-unknown-verdict|a["claim_check"] = "MAYBE"
a-time-with-no-zone|a["timestamp_end"] = "2026-03-01T10:00:00"
a-ci-binding-with-no-commit|a["ci_binding"] = {"provider": "local"}
CASES

# Where we differ on purpose.
variant unknown 'a["note"] = "from a later assay"'
refuse 'assay refuses an unknown member' 'Additional properties' assay verify-pack unknown --json
expect 'we warn that it does' warns unknown attestation.note
variant ahead 'a["timestamp_end"] = "2999-01-01T00:00:00Z"'
refuse 'assay refuses a pack dated years ahead' E_TIMESTAMP_INVALID assay verify-pack ahead --json
expect 'we warn that it does' warns ahead 2999
variant deep 'add_to_first_receipt("\"a\":" + "[" * 70 + "]" * 70)'
expect 'assay accepts a receipt nested 70 deep' assay verify-pack deep
refuse 'we report our limit, and no tampering' '^UNDECIDED.*too_large' ours deep
variant undigested '(pack / "other").write_text("x"); relist("other"); m["files"] = [f for f in m["files"] if "receipt" not in f["path"]]'
expect "assay's command accepts receipts with no digest, which its contract forbids" assay verify-pack undigested
refuse 'we hold the pack to the contract' 'files must list receipt_pack.jsonl' ours undigested

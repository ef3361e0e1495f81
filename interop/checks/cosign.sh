# shellcheck shell=bash
# The real cosign signs against the Sigstore project's test services on loopback. Without the four options in
# $as_login it would call the public Sigstore, so nothing here runs it any other way.

need_cosign
need_sigstore_mock
isolate
start sigstore node "${root:?}/interop/sigstore/services.cjs"
await sigstore grep -q Listening sigstore.log
LEDGER_SERVER_SIGSTORE_TRUSTED_ROOT=$PWD/trusted_root.json serve log

issuer=https://token.actions.githubusercontent.com
workflow() { echo "https://github.com/$1/.github/workflows/release.yml@refs/tags/v2"; }
base64url() { base64 --wrap 0 | tr '+/' '-_' | tr -d =; }

# log_in REPOSITORY [CALLER]: sets $as_login for a run of that repository's workflow, which another may have called.
log_in() {
  local claims
  claims=$(jq --null-input --compact-output --arg iss $issuer --arg sub "$(workflow "$1")" --arg repository "${2:-$1}" \
    '{$iss, $sub, $repository, repository_owner_id: "1234", sha: "c0ffee", run_id: "9", run_attempt: "1"}')
  echo "$(echo -n '{"alg":"RS256"}' | base64url).$(echo -n "$claims" | base64url).$(echo -n unsigned | base64url)" |
    tr -d '\n' >token
  as_login=(--oidc-disable-ambient-providers --identity-token "$PWD/token" --signing-config "$PWD/signing_config.json"
    --trusted-root "$PWD/trusted_root.json")
}

# The CI job and the verifier each have a home of their own, with no token and no key in it.
job() { LEDGER_HOME=$PWD/job ledger "$@"; }
verifier() { LEDGER_HOME=$PWD/verifier ledger "$@"; }
sign() {
  mkdir -p "$1" && echo "$1" >"$1/file"
  job sign "$1" --keyless --author acme --id "$1" "${@:2}" -- "${as_login[@]}"
}
says() { "${@:2}" | grep -F -- "$1"; }

given ledger init --log "${url:?}" --token-file log/operator.token
given ledger key generate --id first
given ledger registry pin --author 1 --name acme --key first
given job init --log "$url"
given verifier init --log "$url" --trusted-root trusted_root.json
as_owner=(--author acme --master-key 1-master)
delegate() { ledger registry delegate "${as_owner[@]}" --kid "$1" --github acme/app --workflow release.yml --owner-id 1234; }

log_in acme/app
named=(--certificate-oidc-issuer "$issuer" --certificate-identity "$(workflow acme/app)")
echo 'a program' >app.bin
given cosign sign-blob --yes "${as_login[@]}" --bundle app.bin.sigstore.json app.bin
expect 'we verify what cosign signed, as it is' verifier verify app.bin "${named[@]}" --require-tier T2
echo changed >>app.bin
refuse 'not a changed file' pack_tampered verifier verify app.bin "${named[@]}"

refuse 'a workflow cannot sign before it is delegated to' unregistered_key sign early --anchor
expect 'the owner delegates to a workflow' delegate release
expect 'it signs and anchors with no token' sign good --anchor
expect 'its verifiers name only the author' \
  says 'the workflow release.yml of acme/app, at refs/tags/v2' verifier verify good --author acme --require-tier T2

# forge: sends the log the good manifest, with a bundle by whoever is logged in.
forge() {
  jq --join-output --compact-output --sort-keys 'del(.signature, .pack_root_sha256)' good/pack_manifest.json >signed
  cosign sign-blob --yes "${as_login[@]}" --bundle forged.json signed >/dev/null &&
    jq --arg bundle "$(base64 --wrap 0 forged.json)" '.signature = $bundle' good/pack_manifest.json |
    fetch --data-binary @- "$url/v1/anchors"
}
expect "the log takes that manifest with another bundle of the workflow's" forge
log_in evil/app
refuse "another repository's workflow cannot sign" 'its subject is' sign evil --anchor
refuse 'nor anchor by going round our command' 'bad_signature.*its subject is' forge
log_in acme/app evil/app
refuse "nor by calling the owner's workflow" 'bad_signature.*its source repository is' forge

log_in acme/app
theft=$(date --utc +%FT%T.%3NZ)
given sign stolen --anchor
given sign kept
kept_at=$SECONDS
revoke() { ledger registry revoke "${as_owner[@]}" --epoch 1 --reason compromised --after "$theft" "$@"; }
lists_only_the_stolen() { revoke --dry-run --json | jq --exit-status '[.invalidated[].pack_id] == ["stolen"]'; }
expect 'a dry run lists what a revocation would reject' lists_only_the_stolen
expect 'and rejects nothing' verifier verify stolen --author acme
given revoke
expect 'the revocation spares the earlier pack' verifier verify good --author acme
refuse 'and rejects the later' key_revoked verifier verify stolen --author acme

# A certificate may be a minute older than its delegation, and both clocks here are real.
sleep $((kept_at + 63 > SECONDS ? kept_at + 63 - SECONDS : 0))
given delegate release-2
refuse 'a bundle kept from before cannot be anchored after a new delegation' 'certificate is from before' job anchor kept
refuse 'nor verified' 'certificate is from before' verifier verify kept --author acme --allow-unanchored
expect 'a new one can' sign fresh --anchor

requests=$(wc -l <sigstore.log)
given verifier verify fresh --author acme
expect 'verifying asks Sigstore nothing' test "$(wc -l <sigstore.log)" = "$requests"

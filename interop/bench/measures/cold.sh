# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# `ledger verify` as a new process, beside cosign's and Assay's commands, and with one author in the log and with many.

need_commands hyperfine
need_assay
need_cosign
self_contained
isolate

# With a bundle and a trusted root in hand, cosign makes no request.
bundles=$root/interop/fuzz/fixtures/sigstore
printf 'a program' >program
cosign_verify="cosign verify-blob $PWD/program --bundle $bundles/signature.json --trusted-root $bundles/trusted_root.json
  --certificate-oidc-issuer https://token.actions.githubusercontent.com
  --certificate-identity https://github.com/acme/app/.github/workflows/release.yml@refs/tags/v2"
verify='verify pack --author acme'

median() { jq ".[$2]" "$1/times.json"; }
for name in one many; do
  (
    enter "$name"
    isolate
    [[ $name == one ]] || filled log "${given[few]}" "${given[authors]}"
    serve log
    assay_pack log
    commands=("ledger $verify")
    # The archive keeps nothing between runs, so each is as its first. The last one starts with no replica either.
    [[ $name == many ]] || commands+=("${cosign_verify//$'\n'/}" 'assay verify-pack pack' "$archive $verify"
      "$archive $verify --offline" "env LEDGER_HOME=$PWD/new $archive $verify --policy log.policy")
    in_turn "${commands[@]}"
  )
done
row 'cosign verify-blob' "$(median one 1) ms"
row 'assay verify-pack' "$(median one 2) ms"
row 'the self-contained archive' "$(median one 3) ms"
row '  with --offline' "$(median one 4) ms"
row '  with no replica yet' "$(median one 5) ms"
row '  the archive / cosign' "$(ratio "$(median one 3)" "$(median one 1)")"
row 'bin/ledger, 1 author' "$(median one 0) ms"
row "bin/ledger, ${given[authors]} more" "$(median many 0) ms"
row '  many authors / one' "$(ratio "$(median many 0)" "$(median one 0)")"

# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# The time of a first sync of many authors, beside OpenSSL checking their signatures, two each, on all cores.

need_commands openssl
isolate
filled log "${given[few]}" "${given[sync_authors]}"
serve log

# The first sync only warms the server.
for ((round = 0; round <= given[rounds]; round++)); do
  ours=$(LEDGER_HOME=$PWD/home-$round timed ledger sync --policy log.policy)
  ((round > 0)) || continue
  checks=$(openssl speed -multi "$(nproc)" -seconds 2 ed25519 2>/dev/null | awk '/bits EdDSA \(Ed25519\)/ { print int($NF) }')
  peer=$((2 * given[sync_authors] * 1000 / checks))
  row "a first sync of ${given[sync_authors]} authors" "$ours ms"
  row "  OpenSSL, at $checks checks a second" "$peer ms"
  row '  ours / OpenSSL' "$(ratio "$ours" "$peer")"
done

# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# The time to a receipt for a lone submitter, beside Rekor v2's and beside the two syncs that it needs.

need_commands openssl
need_rekor
isolate

serve ours --origin "$origin"
anchor_load ours 1
load_row ours ours.json
stop ours
load sync-cost . >syncs.json
row 'a synced append (the batch)' "$(jq .append_ms syncs.json) ms"
row 'a synced overwrite (the guard)' "$(jq .overwrite_ms syncs.json) ms"

tuned_rekor_load rekor 1 1 1ms 100ms
load_row 'Rekor, at its lowest waits' rekor.json
row 'ours / Rekor' "$(ratio "$(jq .p50_ms ours.json)" "$(jq .p50_ms rekor.json)")"
row 'ours - the syncs' "$(jq -s '(.[0].p50_ms - (.[1] | add)) * 1000 | round / 1000' ours.json syncs.json) ms"

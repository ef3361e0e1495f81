# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# Anchors a second, each with its proof, beside Rekor v2 and beside bare signature checks.

need_commands openssl
need_rekor
isolate

serve ours --origin "$origin"
anchor_load ours "${given[connections]}"
load_row "ours, ${given[connections]} connections" ours.json
quietly ledger monitor --once --policy ours.policy
row 'our log, audited' "$(tree_size) entries"
stop ours

tuned_rekor_load tuned "${given[rekor_connections]}" "${given[rekor_batch_size]}" "${given[rekor_batch_age]}" "${given[rekor_interval]}"
load_row "Rekor tuned, ${given[rekor_connections]} connections" tuned.json
(
  # It publishes every 10 s, so the run must span two checkpoints.
  given[warm_up]=1 given[seconds]=$((given[seconds] > 21 ? given[seconds] : 21))
  enter defaults
  rekor_load rekor "${given[rekor_connections]}"
  load_row "Rekor at its defaults, ${given[rekor_connections]} connections" rekor.json
)

jmh Ed25519Baseline -t max
row 'ours / tuned Rekor' "$(ratio "$(jq .per_second ours.json)" "$(jq .per_second tuned.json)")"
row 'ours / the faster Bouncy Castle, on all cores' "$(ratio "$(jq .per_second ours.json)" "$(jq 'map(.primaryMetric.score) | max' jmh.json)")"

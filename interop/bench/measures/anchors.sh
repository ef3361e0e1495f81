# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# Anchors a second, each with its proof, beside Rekor v2 and beside bare signature checks.

need_commands openssl
need_rekor
isolate

# A shared machine's speed drifts, so each round measures all three, and gives its own ratios.
for ((round = 1; round <= given[rounds]; round++)); do
  (
    enter "$round"
    isolate
    serve ours --origin "$origin"
    anchor_load ours "${given[connections]}"
    load_row "ours, ${given[connections]} connections" ours.json
    jmh Ed25519Baseline.fromCachedPoint -t max
    tuned_rekor_load tuned "${given[rekor_connections]}" "${given[rekor_batch_size]}" "${given[rekor_batch_age]}" "${given[rekor_interval]}"
    load_row "Rekor tuned, ${given[rekor_connections]} connections" tuned.json
    quietly ledger monitor --once --policy ours.policy
    row '  our log, audited' "$(tree_size) entries"
    row '  ours / tuned Rekor' "$(ratio "$(jq .per_second ours.json)" "$(jq .per_second tuned.json)")"
    row '  ours / Bouncy Castle on all cores' "$(ratio "$(jq .per_second ours.json)" "$(jq '.[0].primaryMetric.score' jmh.json)")"
  )
done

# It publishes every 10 s, so the run must span two checkpoints.
given[rekor_warm_up]=1 given[seconds]=$((given[seconds] > 21 ? given[seconds] : 21))
rekor_load rekor "${given[rekor_connections]}"
load_row "Rekor at its defaults, ${given[rekor_connections]} connections" rekor.json

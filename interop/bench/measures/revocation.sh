# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# The time to a revocation's receipt, on a new connection, while anchors flood a server with a 256 MiB heap.

isolate
LEDGER_JAVA_OPTS="-Xmx256m ${LEDGER_JAVA_OPTS-}" serve ours --origin "$origin"
quietly ledger init --log "$url" --token-file ours/operator.token
authors=(1 2 3 4 5)
for author in "${authors[@]}"; do
  quietly ledger key generate --id "key-$author"
  quietly ledger registry pin --author "$author" --key "key-$author"
  quietly ledger registry revoke --author "$author" --epoch 0 --reason retired --master-key "$author-master" \
    --statement-out "$author.json"
done

keep "ours-${given[bodies]}-${given[keys]}" our_bodies
start flood anchor_load ours "${given[flood]}" ${#authors[@]}
flooding() { (($(tree_size) > given[keys] + given[flood])); }
await flood flooding
for author in "${authors[@]}"; do
  fetch --output /dev/null --write-out '%{time_total}\n' --data-binary "@$author.json" "$url/v1/statements"
  sleep $(((given[warm_up] + given[seconds]) / 7))
done >seconds
kill -0 "${pids[flood]}" 2>/dev/null || die "the flood ended before the revocations did; raise bodies="
wait "${pids[flood]}" || die "$(cat flood.log)"
load_row "the flood, ${given[flood]} connections" ours.json
row 'each revocation, from the cold start on' "$(awk '{ printf "%.0f ", $1 * 1000 }' seconds)ms"

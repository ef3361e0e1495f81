# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# The first start on a large log that release 1.0 wrote: once undisturbed, and once killed again and again.

need_release 1.0.0
isolate

fill_as_released() {
  "$java" -Xmx1g -cp "$release/ledger-server/target/ledger-server.jar" \
    "$release/interop/bench/src/main/java/dev/ledgerwitness/bench/Filler.java" "$kept/data" "$origin" "$@" >&2
}
keep "released-${given[small]}-${given[upgrade_authors]}" fill_as_released "${given[small]}" "${given[upgrade_authors]}"
for name in whole killed; do cp -a "$kept/data" "$name"; done

began=$(millis)
serve whole
row "first start, with ${given[upgrade_authors]} authors" "$(($(millis) - began)) ms, $(grep -c 'Upgrading:' whole.log || true) lines of progress"
stop whole

# Each run lives a little longer than the one before, so that one of them finishes.
for ((kills = 0; ; kills++)); do
  start killed ledger-server serve --data killed --listen 127.0.0.1:0
  await killed grep -Eq 'Upgrading the database|^Listening on ' killed.log
  sleep "$((kills / 2)).$((kills % 2 * 5))"
  ! grep -q '^Listening on ' killed.log || break
  kill -9 "${pids[killed]}"
  stop killed
done
stop killed

for name in whole killed; do ledger-server fsck --data "$name" --json 2>/dev/null >"$name.json"; done
cmp whole.json killed.json || die 'the two copies differ'
row "after $kills kills, fsck finds the same log" "$(jq -r '"\(.size) entries, \(.authors) authors"' killed.json)"

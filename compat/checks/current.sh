# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# We play the whole scenario alone, and the release verifies the packs and proofs that we make.

isolate
use "$root" "$root"
play keys log

# It gets a home of its own, since it need not open what we store.
released() {
  LEDGER_HOME=$PWD/release-home LEDGER_POLICY=log.policy "$release/bin/ledger" "$@" --json
}

expect 'the release verifies our folder by our proof' answers 0 '.tier == "T2" and .anchor.index == 1' \
  released verify first --author acme --proof first/_unsigned/ledger.tlog-proof
expect 'and our file' answers 0 '.tier == "T2" and .anchor.index == 2' \
  released verify single.txt --author acme --proof single.txt.tlog-proof --offline
expect 'it rejects the changed pack' answers 1 '.code == "pack_tampered"' released verify tampered --author acme

play fork operator usage
compare_with_release

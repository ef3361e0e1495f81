# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# A warm verify of a real Assay pack, and of a token, in the library, beside one bare signature check.

need_assay
isolate
serve log
assay_pack log
# The compiler waits for some ten thousand calls.
jmh_warm_up=${given[warm_up]} jmh WarmVerify -bm avgt -tu us
jmh Ed25519Baseline.fromCachedPoint -bm avgt -tu us

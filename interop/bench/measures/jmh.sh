# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# The hot parts one by one. jmh= picks benchmarks, and jmh_options= goes to JMH, whose full report is in ./output.

read -ra options <<<"${given[jmh_options]}"
jmh "${given[jmh]}" -bm avgt -tu us "${options[@]}"
echo "  (JMH's report is $PWD/output)"

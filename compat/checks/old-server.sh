# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# Our client and monitor, on the release's server.

isolate
use "$root" "$release"
play log
compare_with_release

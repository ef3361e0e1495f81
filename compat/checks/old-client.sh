# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# The release's client and monitor, on our server.

isolate
use "$release" "$root"
play log
compare_with_release

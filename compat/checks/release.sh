# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# The release plays the whole scenario alone. That shows what it offers, and leaves its files for upgrade.sh.

isolate
use "$release" "$release"
play keys log fork operator usage

json_commands >offered
while read -r command; do
  if grep -qF "result $command " covered; then echo "$command"; fi
done <offered >played
kept 'the scenario gets a result from every command that has --json' offered played

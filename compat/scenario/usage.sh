# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# Each command with --json that has not yet been seen to fail is given a flag that it does not know.

mapfile -t commands < <(json_commands)
for command in "${commands[@]}"; do
  read -ra words <<<"$command"
  grep -qF "failure $command " covered ||
    step "$command reports bad usage" 2 '.code == "bad_usage"' "${words[@]}" --no-such-flag
done

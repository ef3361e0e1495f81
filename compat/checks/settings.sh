# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# Every server setting is still read, from the file and from the environment, to the same value.

isolate
variables=()
section=
while read -r name value; do
  variable=${name^^}
  variables+=("LEDGER_SERVER_${variable//./_}=$value")
  if [[ $name == *.* ]]; then
    [[ ${name%.*} == "$section" ]] || echo "${name%.*}:"
    section=${name%.*}
    echo "  ${name#*.}: $value"
  else
    echo "$name: $value"
  fi
done < <(grep '^[^#]' "$root/compat/settings") >all.yaml

# read_settings CHECKOUT NAME: --check prints each setting that differs from its default, on an indented line.
read_settings() {
  given "$1/bin/ledger-server" serve --check --config all.yaml
  sed -n 's/^  //p' output >"$2.file"
  given env "${variables[@]}" "$1/bin/ledger-server" serve --check
  sed -n 's/^  //p' output >"$2.environment"
}

read_settings "$release" theirs
read_settings "$root" ours
kept 'every setting in a file is kept' theirs.file ours.file
kept 'every setting in the environment is kept' theirs.environment ours.environment

# The release's manual has a table row for each of its settings.
find "$release/docs" -name configuration.md -exec sed -nE 's/^\| `([a-z_.]+)` \|.*/\1/p' {} + >documented
grep -oE '^[a-z_.]+' theirs.file >tried
kept 'compat/settings has every setting of the release' documented tried
expect "the release's example file is still valid" \
  "$root/bin/ledger-server" serve --check --config "$release/config/ledger-server.yaml"

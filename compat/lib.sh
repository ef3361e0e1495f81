# shellcheck shell=bash disable=SC2154 # compat/run and interop/ set the variables.
# What the compatibility checks share. $release is the release's checkout, and $root is ours.

# use CLIENT SERVER: from here on, ledger is the first checkout's and ledger-server is the second's.
use() {
  mkdir -p bin
  ln -sf "$1/bin/ledger" "$2/bin/ledger-server" bin/
  PATH=$PWD/bin:$PATH
}

# kept CLAIM THEIRS OURS: every line of the release's file must be in ours. Each one that is not is a failure.
kept() {
  local lost line
  [[ -s $2 && -f $3 ]] || die "there is nothing to compare in $2 and $3"
  mapfile -t lost < <(LC_ALL=C comm -23 <(LC_ALL=C sort -u "$2") <(LC_ALL=C sort -u "$3"))
  ((${#lost[@]})) || report 'ok  ' "$1 ($(sort -u "$2" | wc -l) facts)"
  for line in "${lost[@]}"; do
    report FAIL "$1, but for: $line"
  done
}

# answers STATUS TEST COMMAND...: it must exit with STATUS and print JSON that passes the jq TEST, which sees several
# lines of JSON as an array. The JSON is left in ./reply.
answers() {
  local status=0
  "${@:3}" >reply </dev/null || status=$?
  cat reply
  if ((status != $1)); then
    echo "It exited with $status, not $1."
    return 1
  fi
  if ! jq -es "if length == 1 then .[0] else . end | $2" reply >/dev/null; then
    echo "That does not pass: $2"
    return 1
  fi
}

# step CLAIM STATUS TEST COMMAND...: expects that of the command with --json. It also notes the exit code and the type
# of every member in $part.facts, and in ./covered whether the command gave a result or a failure.
step() {
  expect "$1" answers "$2" "$3" "${@:4}" --json
  note_members "$1 (${*:4:2})"
  jq -e 'keys - ["code", "message"] != []' reply >/dev/null 2>&1 && echo "result ${*:4} " >>covered
  (($2 == 0)) || echo "failure ${*:4} " >>covered
}

# get PATH TEST: the same for a reply from the server at $url.
get() {
  expect "GET $1" answers 0 "$2" curl --silent --show-error --max-time 60 "$url$1"
  note_members "GET $1"
}

# The items of an array count as one, and so do the lines of a stream that have the same "type".
note_members() {
  jq -r --arg step "$1" '(.type? // "" | tostring) as $line | paths as $path
    | ($path | map(if type == "number" then "[]" else ".\(.)" end) | add) as $member
    | "\($step): \($line)\($member) is \(getpath($path) | type)"' reply >>"$part.facts" || true
}

# play PART...: runs these parts of the scenario, in order, with the commands that `use` chose.
play() {
  local part
  for part; do
    : >"$part.facts"
    # shellcheck source=/dev/null
    . "$root/compat/scenario/$part.sh"
  done
}

# Compares what `play` noted here with what it noted when the release played alone.
compare_with_release() {
  local facts
  for facts in *.facts; do
    kept "every JSON member in scenario/${facts%.facts}.sh is kept" "../release/$facts" "$facts"
  done
}

# The release's commands that have --json.
json_commands() {
  sed -n 's/ --json needs no value$//p' ../commands/theirs
}

# pack NAME: a folder to sign.
pack() {
  mkdir -p "$1/docs"
  echo "$1" >"$1/app.txt"
  echo 'Grüße' >"$1/docs/read me.txt"
}

base64url() {
  openssl base64 -A | tr '+/' '-_' | tr -d =
}

# live_token KEY: prints a token that acme issues with this key of the store, good for a day.
live_token() {
  printf '%s.%s' "$(printf '{"alg":"EdDSA","iss":"acme","kid":"%s"}' "$1" | base64url)" \
    "$(printf '{"aud":"api","sub":"agent","exp":%d}' $(($(date +%s) + 86400)) | base64url)" >signed-part
  echo "$(<signed-part).$(openssl pkeyutl -sign -rawin -inkey "$LEDGER_HOME/keys/$1.key" -in signed-part | base64url)"
}

# post_anchor TOKEN_FILE PACK: anchors over plain HTTP, at $url.
post_anchor() {
  fetch -H "Authorization: Bearer $(<"$1")" --data-binary "@$2/pack_manifest.json" "$url/v1/anchors"
}

# ask_witness CHECKPOINT_FILE: asks the witness at $url to cosign, as a log that it has never seen would.
ask_witness() {
  printf 'old 0\n\n' | cat - "$1" | fetch --data-binary @- "$url/witness/add-checkpoint"
}

# shellcheck shell=bash
# The real aion and we load each other's registry files, and resolve the same keys. aion uses no network,
# and keeps its keys under $HOME.

need_aion
isolate
versions=(2 3 4 5 6 7 8)

# Key 9 signs the history of each probe, and is no key of the author that is asked about.
for key in 1 2 3 4 9; do
  given aion key generate --id "$key"
  printf '%b' "$(sed -n 's/.*Public Key: //p' output | sed 's/../\\x&/g')" >"$key.pub"
done
echo rules >rules
commit() { aion commit --public --rules rules --message probe --author "$1" --key "$2" --registry "$3" "$4"; }
given aion registry pin --author 9 --key 9 --output history.json
given aion init --public --rules rules --author 9 --key 9 before-2.aion
for version in "${versions[@]:1}"; do
  cp "before-$((version - 1)).aion" "before-$version.aion"
  given commit 9 9 history.json "before-$version.aion"
done

# theirs FILE AUTHOR: aion has no command that resolves, but it names the active epoch when it refuses a commit by
# the wrong key. The epoch's key is read from the file as aion wrote it back.
theirs() {
  local version said epoch
  cp "$1" loaded.json
  aion registry pin --author 9 --key 9 --output loaded.json >/dev/null || return
  for version in "${versions[@]}"; do
    said=$(commit "$2" 9 loaded.json "before-$version.aion" 2>&1) && return 1
    if [[ $said =~ match\ registry\ epoch\ ([0-9]+) ]]; then
      epoch=${BASH_REMATCH[1]}
      # As text, since jq rounds large numbers.
      sed 's/\("author_id": *\)\([0-9]*\)/\1"\2"/' loaded.json | jq -r --arg author "$2" --argjson epoch "$epoch" \
        '.authors[] | select(.author_id == $author) | .epochs[] | select(.epoch == $epoch) | "\(.epoch) \(.public_key)"'
    elif [[ $said == *"no active registry epoch at version $version"* ]]; then
      echo none
    else
      echo "$said" >&2
      return 1
    fi
  done
}

ours() {
  local version said
  for version in "${versions[@]}"; do
    said=$(ledger registry resolve --registry "$1" --author "$2" --version "$version" --json 2>/dev/null) || true
    jq -er 'if .epochs then .epochs[] | "\(.epoch) \(.public_key)"
      elif .code == "key_revoked" or .code == "version_outside_window" then "none" else error(.message) end' <<<"$said" || return
  done
}

# agree FILE AUTHOR EPOCHS [OUR_FILE]: both give the same keys for versions 2 to 8, which are those of these epochs.
agree() {
  theirs "$1" "$2" >theirs.txt && ours "${4:-$1}" "$2" >ours.txt && diff theirs.txt ours.txt &&
    diff <(cut -d ' ' -f 1 ours.txt) <(tr ' ' '\n' <<<"$3")
}

author=18446744073709551615
given aion registry pin --author $author --key 1 --master 4 --output aion.json
cp aion.json pinned.json
given aion registry rotate --author $author --from-epoch 0 --to-epoch 1 --new-key 2 --master-key 4 --effective-from-version 4 --registry aion.json
expect "aion's file, rotated: the same keys" agree aion.json $author '0 0 1 1 1 1 1'
refuse 'the comparison notices a missing rotation' '^> 0 ' agree aion.json $author '0 0 1 1 1 1 1' pinned.json
given aion registry rotate --author $author --from-epoch 1 --to-epoch 2 --new-key 3 --master-key 4 --effective-from-version 6 --registry aion.json
given aion registry revoke --author $author --epoch 1 --reason compromised --master-key 4 --effective-from-version 5 --registry aion.json
given aion registry revoke --author $author --epoch 2 --reason retired --master-key 4 --effective-from-version 8 --registry aion.json
expect "aion's file, revoked: the same keys" agree aion.json $author '0 0 1 none 2 2 none'

for key in master old new; do given ledger key generate --id $key; done
given ledger registry pin --author 5 --key old --master master --output aion.json
expect "aion's file, after we add an author: the same keys" agree aion.json $author '0 0 1 none 2 2 none'

given ledger registry pin --author $author --key 1.pub --master master --output ours.json
given ledger registry rotate --author $author --new-key 2.pub --master-key master --effective-from-version 4 --registry ours.json
expect 'our file, rotated: the same keys' agree ours.json $author '0 0 1 1 1 1 1'
given aion init --public --rules rules --author $author --key 1 signed.aion
for key in 1 1 2 2; do given commit $author $key ours.json signed.aion; done
expect 'aion verifies a history across our rotation' aion verify --registry ours.json signed.aion
given ledger registry revoke --author $author --epoch 1 --reason compromised --master-key master --effective-from-version 5 --registry ours.json
expect 'our file, revoked: the same keys' agree ours.json $author '0 0 1 none none none none'
refuse 'aion rejects that history after our revocation' INVALID aion verify --registry ours.json signed.aion
given ledger registry revoke --author $author --epoch 0 --reason superseded --master-key master --effective-from-version 7 --registry ours.json
expect 'a late revocation of ours does not widen an old window in aion' agree ours.json $author '0 0 1 none none none none'

serve log
given ledger init --log "${url:?}" --token-file log/operator.token
given ledger registry pin --author 5 --key old --master master --active-from-version 3
given ledger registry rotate --author 5 --new-key new --master-key master --effective-from-version 5
given ledger registry revoke --author 5 --epoch 1 --reason retired --master-key master --effective-from-version 8
given ledger registry export --output exported.json
expect "a log's export: the same keys" agree exported.json 5 'none 0 0 1 1 1 none'

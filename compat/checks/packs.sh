# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# Packs with links and exclusions, which a release may not know. Its server must anchor them, and its client may pass one
# only if we do.

isolate
use "$root" "$release"
serve log --origin localhost/scratch
given ledger init --log "$url" --token-file log/operator.token
given ledger key generate --id ci
given ledger registry pin --name acme --key ci

released() {
  LEDGER_HOME=$PWD/release-home LEDGER_POLICY=log.policy "$release/bin/ledger" "$@"
}

# verdicts CLAIM PACK OURS THEIRS: the exit codes of our verify, and of the release's.
verdicts() {
  local wanted=('.tier == "T2"' '.code == "pack_tampered"')
  expect "$1: we exit with $3" answers "$3" "${wanted[$3]}" ledger verify "$2" --author acme --json
  expect "$1: the release exits with $4" answers "$4" "${wanted[$4]}" released verify "$2" --author acme --json
}

for name in plain linked excluding checkout; do pack $name; done
ln -s app.txt plain/alias.txt
ln -s docs linked/manual
echo noise >excluding/build.log
expect "the release's server anchors links" answers 0 'length == 2 and all(.anchor.new)' \
  ledger sign plain linked --key ci --author acme --anchor --json
expect 'and exclusions' answers 0 '.anchor.new and .left_out == ["build.log"]' \
  ledger sign excluding --exclude '*.log' --key ci --anchor --json

verdicts 'a pack with nothing new, but a link to a file' plain 0 0

verdicts 'a signed link' linked 0 1
rm linked/manual
verdicts 'the link is gone' linked 1 1
: >linked/manual
verdicts 'an empty file is in its place' linked 1 1
printf docs >linked/manual
verdicts 'a file with its target is in its place' linked 1 1

verdicts 'an excluded file is there' excluding 0 1
rm excluding/build.log
verdicts 'only the signed files are there' excluding 0 0

given git init -q checkout
given released sign checkout --key "$LEDGER_HOME/keys/ci.key" --anchor
verdicts 'the release signed a checkout' checkout 0 0
echo changed >>checkout/.git/HEAD
verdicts 'its .git has changed' checkout 1 1

expect 'a search that its server cannot make still finds no author' answers 1 '.code == "unknown_author"' \
  ledger search nobody --json

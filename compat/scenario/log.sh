# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# A signer, a verifier and a monitor on one log. The client and the server may be of different releases, so neither
# may open what the other has stored.

serve log --origin localhost/scratch
acme=(--author acme --master-key 50001-master)

step 'the client takes the policy' 0 '.origin == "localhost/scratch" and .size == 0' \
  ledger init --log "$url" --token-file log/operator.token
for key in ci ci-2 ci-3; do given ledger key generate --id $key; done
step 'an author is pinned' 0 '.index == 0 and .author.name == "acme"' \
  ledger registry pin --author 50001 --name acme --key ci --expires 2099-01-01
step 'its name cannot be taken' 1 '.code == "name_taken"' \
  ledger registry pin --author 50002 --name acme --key ci-3 --master ci-2

for name in first second late tampered; do pack $name; done
echo single >single.txt
step 'a folder is signed and anchored' 0 '.anchor.index == 1' \
  ledger sign first --key ci --author 50001 --version 1 --identity org=acme --anchor
given ledger sign single.txt --key ci
step 'a file is anchored' 0 '.index == 2 and .new' ledger anchor single.txt
step 'the folder verifies' 0 '.verdict == "verified" and .tier == "T2" and .anchor.index == 1' \
  ledger verify first --author acme
step 'with no signer named it is undecided' 3 '.code == "no_signer_named"' ledger verify first
step 'it is explained' 0 '.verdict == "verified"' ledger explain first --author acme
cp -R first/. tampered
echo more >>tampered/app.txt
step 'a changed pack is rejected' 1 '.verdict == "rejected" and .code == "pack_tampered"' \
  ledger verify tampered --author acme
step 'a missing pack is unreadable' 2 '.code == "unreadable"' ledger verify missing --author acme

step 'the key is rotated' 0 '[.author.epochs[].status] == ["deprecated", "active"]' \
  ledger registry rotate "${acme[@]}" --new-key ci-2 --grace 7d
step 'the old key is reactivated' 0 '.author.epochs[0].status == "active"' \
  ledger registry reactivate "${acme[@]}" --epoch 0
step 'and deprecated again' 0 '.author.epochs[0].status == "deprecated"' \
  ledger registry deprecate "${acme[@]}" --epoch 0
given ledger sign second --key ci-2 --author 50001 --version 2 --anchor
live_token ci >old.jwt
live_token ci-2 >new.jwt
step 'a live token verifies' 0 '.claims.sub == "agent"' ledger verify-token new.jwt --audience api --author acme
step 'but not for another audience' 1 '.code == "bad_token"' ledger verify-token new.jwt --audience other --author acme

step 'a dry run lists the packs that a revocation would end' 0 '[.invalidated[].index] == [1, 2]' \
  ledger registry revoke "${acme[@]}" --epoch 0 --reason compromised --after 2020-01-01 --dry-run
given ledger sign late --key ci --author 50001 --version 3
step 'the old key is revoked' 0 '.index == 7 and .invalidated == []' \
  ledger registry revoke "${acme[@]}" --epoch 0 --reason compromised --after now
step 'what it anchored before still verifies' 0 '.tier == "T2"' ledger verify single.txt --author acme
step 'it anchors nothing more' 1 '.code == "key_revoked"' ledger anchor late
step 'what it had not anchored is rejected' 1 '.code == "key_revoked"' \
  ledger verify late --author acme --allow-unanchored
step 'and so is its token' 1 '.code == "key_revoked"' ledger verify-token old.jwt --audience api --author acme

step 'the replica syncs' 0 '.size == 8' ledger sync
step 'the anchors are found' 0 '[.anchors[].index] == [1, 2, 6]' ledger search acme
step 'a page at a time' 0 '[.anchors[].index] == [1]' ledger search acme --limit 1
step 'the author is shown' 0 '[.authors[].epochs[].status] == ["revoked", "active"]' ledger registry show --author acme
step 'a version is resolved' 0 '[.epochs[] | select(.can_sign).kid] == ["ci-2"]' \
  ledger registry resolve --author acme --version 2
step 'a registry file is exported' 0 '.authors == 1' ledger registry export --output exported.json
step 'an issuer file is exported' 0 '.file == "issuer.json"' \
  ledger registry export --format issuer --author acme --output issuer.json
step 'the first is also printed' 0 '.authors[0].author_id == 50001' ledger registry export
step 'and the second' 0 '[.public_keys[].kid] == ["ci", "ci-2"]' ledger registry export --format issuer --author acme

given ledger key generate --id beta-master
given ledger registry pin --author 8 --key ci-3 --master beta-master --output beta.json
step "a file's author is published" 0 '[.statements[].index] == [8]' \
  ledger registry publish --registry beta.json --author 8 --name beta
step 'a closure is signed in advance' 0 '.file == "close.json"' \
  ledger registry close --author beta --master-key beta-master --reason retired --in-advance --statement-out close.json
step 'and submitted' 0 '.index == 9 and .type == "closure"' ledger registry submit close.json

step 'the monitor audits the log' 0 '[.[:-1][].index] == [range(8)] and last.verdict == "ok" and last.audited == 10' \
  ledger monitor --once --watch acme --mirror mirror
step "a pack verifies against the monitor's mirror" 0 '.tier == "T2"' ledger verify second --author acme --log mirror
mkdir no-tiles
cp mirror/checkpoint no-tiles/
step 'a monitor notices a missing tile' 3 'first.type == "missing_tile"' ledger monitor --once --state patchy --log no-tiles
step 'and that it is back' 0 'first.type == "resolved"' ledger monitor --once --state patchy --log mirror
step 'a watch is added later' 0 'first.type == "watch_started"' ledger monitor --once --state patchy --watch beta

get /v1/entries '[.entries[].index] == [range(10)]'
cp reply entries.json
get /v1/entries/1 '.entry.type == "anchor"'
get /v1/key-entries '[.entries[].index] == [0, 3, 4, 5, 7, 8, 9]'
get '/v1/anchors?author=acme' '[.entries[].index] == [1, 2, 6]'
get /v1/authors '[.authors[].name] == ["beta", "acme"]'
get /v1/authors/nobody '.code == "not_found"'
get '/v1/standings?indexes=1,2' '[.standings[].standing] == ["good", "good"]'
get '/v1/proofs/inclusion?index=1&size=4' '.hashes | length == 2'
get '/v1/proofs/consistency?from=3&to=4' '.hashes | length == 3'

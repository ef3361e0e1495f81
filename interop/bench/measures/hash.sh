# shellcheck shell=bash disable=SC2154 # interop/bench/run and lib.sh set the variables.
# Signing and verifying one large file, and a folder of four, beside `openssl sha256`. The files are in the page cache.

need_commands hyperfine openssl
isolate

mkdir folder
head --bytes "${given[mebibytes]}M" /dev/urandom >large
split --number 4 large folder/
sync large folder/*
quietly ledger key generate --id ci
quietly hyperfine --shell=none --warmup 2 --runs "${given[rounds]}" --export-json times.json 'openssl sha256 large' \
  'ledger sign large --key ci' 'ledger verify large --any-signer' \
  'ledger sign folder --key ci' 'ledger verify folder --any-signer'
jq --raw-output '.results[0].median as $peer | .results[] |
  "\(.command | split(" ")[:3] | join(" "))\t\(.median * 1000 | round) ms; \(.median / $peer * 100 | round / 100) times OpenSSL;"
  + " \((.user + .system) / .mean * 10 | round / 10) cores"' times.json |
  while IFS=$'\t' read -r name figures; do row "$name" "$figures"; done
rm -r large folder

# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# The key store, and signing against a registry file. No server takes part.

step 'a key is made' 0 '.id == "file-1" and .encrypted == false' ledger key generate --id file-1
step 'its id cannot be used again' 2 '.code == "bad_usage"' ledger key generate --id file-1
LEDGER_PASSPHRASE=sesame step 'an encrypted key is made' 0 '.encrypted' ledger key generate --id locked
given openssl genpkey -algorithm ed25519 -out outside.pem
step "OpenSSL's key is imported" 0 '.id == "file-2"' ledger key import outside.pem --id file-2
step 'a key is shown' 0 '.id == "file-2" and (.fingerprint | length) == 64' ledger key show file-2
step 'the keys are listed' 0 '[.keys[].id] == ["file-1", "file-2", "locked"]' ledger key list
step 'a key consents to an author' 0 '.author == "7" and .key.kid == "second"' \
  ledger key claim --key file-2 --author 7 --master locked --kid second --expires 2099-01-01 --output file-2.claim

in_file=(--author 7 --registry registry.json)
step 'an author is pinned in a file' 0 '.author.epochs[0].status == "active"' \
  ledger registry pin --author 7 --key file-1 --master locked --output registry.json
LEDGER_PASSPHRASE=sesame step 'the encrypted master key rotates in the file' 0 '.author.epochs[0].until_version == "5"' \
  ledger registry rotate "${in_file[@]}" --new-key file-2 --master-key locked --effective-from-version 5
LEDGER_PASSPHRASE=sesame step 'it revokes in the file' 0 '.author.epochs[1].until_version == "9"' \
  ledger registry revoke "${in_file[@]}" --epoch 1 --reason retired --master-key locked --effective-from-version 9
step 'the file is shown' 0 '[.authors[].epochs[].status] == ["rotated", "revoked"]' \
  ledger registry show --registry registry.json
step 'the file resolves a version' 0 '[.epochs[].epoch] == [1]' ledger registry resolve "${in_file[@]}" --version 6
step 'it resolves none past the revocation' 1 '.code == "key_revoked"' \
  ledger registry resolve "${in_file[@]}" --version 9

pack unlogged
step 'a folder is signed' 0 '.files == 2 and .signer_id == "file-1"' \
  ledger sign unlogged --key file-1 --author 7 --version 6
step 'the file rejects the old key at that version' 1 '.code == "version_outside_window"' \
  ledger verify unlogged --registry registry.json
step 'the folder is signed again' 0 '.signer_id == "file-2"' ledger resign unlogged --key file-2 --author 7 --version 6
step 'the file accepts the new key' 0 '.verdict == "verified" and .tier == "T0"' \
  ledger verify unlogged --registry registry.json

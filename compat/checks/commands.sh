# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# Every command, alias, flag and argument is still there, hidden or not, and is given in the same way.

list_commands() {
  local jar
  for jar in "$1"/{ledger-client/target/ledger,ledger-server/target/ledger-server}.jar; do
    "$java" -cp "$tools:$jar" dev.ledgerwitness.compat.CommandLister "$jar"
  done
}

isolate
list_commands "$release" >theirs
list_commands "$root" >ours
kept 'every command and flag is kept' theirs ours

# These two are rewritten before the parser sees them.
for program in ledger ledger-server; do
  for word in help version; do
    expect "$program $word is kept" "$root/bin/$program" $word
  done
done

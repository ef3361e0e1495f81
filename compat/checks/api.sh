# shellcheck shell=bash disable=SC2154 # compat/run and the libraries set the variables.
# japicmp finds no binary or source incompatibility outside the packages named "internal".

# module_jar CHECKOUT MODULE
module_jar() {
  echo "$1/$2/target/$2-$(sed -n 's/^version=//p' "$1/$2/target/maven-archiver/pom.properties").jar"
}

for module in proofs ledger-client; do
  # The command's jar holds every library that the two modules need.
  expect "the public API of $module is kept" \
    "$java" -cp "$tools" japicmp.JApiCmp -a protected --exclude '*.internal' --only-modified \
    --error-on-binary-incompatibility --error-on-source-incompatibility \
    --old "$(module_jar "$release" $module)" --old-classpath "$release/ledger-client/target/ledger.jar" \
    --new "$(module_jar "$root" $module)" --new-classpath "$root/ledger-client/target/ledger.jar"
done

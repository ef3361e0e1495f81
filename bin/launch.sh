# shellcheck shell=sh disable=SC2154 # The launcher sets $root.
# Shared by the launchers: sets the locale, finds $java, and finds or builds $jar.

fail() {
  printf 'error: %s\n' "$1" >&2
  exit 2
}

# Java decodes file names by the locale, and a pack's paths are UTF-8 wherever it is verified.
if [ "$(locale charmap 2>/dev/null)" != UTF-8 ]; then
  case $(uname -s) in Darwin) export LC_ALL=en_US.UTF-8 ;; *) export LC_ALL=C.UTF-8 ;; esac
fi

find_java() {
  java=${JAVA_HOME:+$JAVA_HOME/bin/}java
  command -v "$java" >/dev/null 2>&1 || fail "Java was not found; install Java 17 or later, or set JAVA_HOME"
}

# is_current MODULE...: whether $jar is newer than the sources of these modules.
is_current() {
  [ -f "$jar" ] || return 1
  for module in "$@"; do
    [ -z "$(find "$root/pom.xml" "$root/$module/pom.xml" "$root/$module/src/main" -newer "$jar" -print -quit)" ] ||
      return 1
  done
}

# find_jar NAME MODULE [DEPENDENCY...]: a distribution has its jars in lib/, and a checkout builds them.
find_jar() {
  if [ ! -f "$root/pom.xml" ]; then
    jar=$root/lib/$1
    [ -f "$jar" ] || fail "$jar is missing; unpack the archive again"
    return
  fi
  jar=$root/$2/target/$1
  shift
  is_current "$@" && [ ! -d "$root/target/building" ] && return
  (build "$@") </dev/null >&2 || exit 2
}

# One build at a time: a command started during another's build waits for it, and then has nothing to do.
build() {
  lock=$root/target/building
  mkdir -p "$root/target" || fail "cannot build in $root"
  until mkdir "$lock" 2>/dev/null; do
    [ -w "$root/target" ] || fail "cannot build in $root: permission denied"
    [ -z "$(find "$lock" -prune -mmin +15 2>/dev/null)" ] || fail "a build seems to have died; remove $lock"
    [ -n "${waiting-}" ] || echo "Waiting for another build ($lock)..."
    waiting=yes
    sleep 1
  done
  trap 'rmdir "$lock"' EXIT
  trap 'exit 2' HUP INT PIPE TERM
  is_current "$@" && return
  command -v mvn >/dev/null 2>&1 || fail "Maven (mvn) is needed to build Ledger Witness, and was not found"
  echo "Building Ledger Witness..."
  cd "$root" || exit 2
  mvn -B -q -Dstyle.color=never -DskipTests -Dassembly.skipAssembly package || fail "the build failed"
  # Maven leaves a jar alone when nothing in it changed.
  touch ledger-client/target/ledger.jar ledger-server/target/ledger-server.jar
}

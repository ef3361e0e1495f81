# shellcheck shell=bash
# Installs the peers, by name and at pinned versions, from whichever registries go, cargo, pip, npm and micromamba are set to use.
# Each need_* function puts its programs on PATH. The Go libraries are pinned in go/go.mod.

cache=${INTEROP_CACHE:-${root:?}/interop/target/cache}
mkdir -p "$cache"
cache=$(cd "$cache" && pwd)

need_commands() {
  local name
  for name; do
    command -v "$name" >/dev/null || die "$name is needed, and was not found"
  done
}

# need NAME INSTALLER...: runs the installer with $prefix set, unless it has already succeeded.
need() {
  local prefix=$cache/$1
  if [[ ! -e $prefix/installed ]]; then
    echo "Installing $1..." >&2
    rm -rf "$prefix"
    mkdir -p "$prefix"
    if ! "${@:2}" >"$prefix.log" 2>&1; then
      tail -n 20 "$prefix.log" >&2
      die "$1 could not be installed; see $prefix.log"
    fi
    touch "$prefix/installed"
  fi
  PATH=$prefix/bin:$PATH
}

go_install() { GOBIN=$prefix/bin go install "$@"; }
cargo_install() { cargo install --locked --root "$prefix" "$@"; }
conda_install() { rmdir "$prefix" && micromamba create --yes --prefix "$prefix" --override-channels --channel conda-forge "$@"; }
npm_install() { npm install --prefix "$prefix" --ignore-scripts --no-audit --no-fund "$@"; }
pip_install() { python3 -m venv "$prefix" && "$prefix/bin/pip" install --disable-pip-version-check "$@"; }

need_litewitness() { need torchwood-0.6.1 go_install filippo.io/torchwood/cmd/{litewitness,witnessctl}@v0.6.1; }
need_rekor() { need rekor-tiles-2.3.0 go_install github.com/sigstore/rekor-tiles/v2/cmd/rekor-server/posix@v2.3.0; }
need_aion() { need aion-context-3.0.0 cargo_install aion-context --version 3.0.0 --bin aion; }
need_minio() { need minio-2025.01.20 conda_install minio-server=2025.01.20.14.49.07; }
need_garage() { need garage-2.2.0 conda_install garage=2.2.0; }
need_cosign() { need cosign-3.0.4 conda_install cosign=3.0.4; }
need_sigstore_mock() {
  need sigstore-mock-0.13.0 npm_install @sigstore/mock@0.13.0
  export NODE_PATH=$cache/sigstore-mock-0.13.0/node_modules
}
need_assay() { need assay-ai-1.23.0 pip_install assay-ai==1.23.0; }

# need_release VERSION: builds one of our own releases from git, and sets $release to its checkout. It is not put on PATH.
need_release() {
  local commit path=$PATH
  commit=$(awk -v version="$1" '$1 == version { print $2 }' "$root/compat/releases")
  git -C "$root" cat-file -e "$commit^{commit}" 2>/dev/null ||
    die "git's history here lacks release $1 (commit $commit); use a full clone, or run git fetch --unshallow"
  need "ledger-witness-$commit" build_release "$commit"
  # shellcheck disable=SC2034 # The caller reads it.
  release=$cache/ledger-witness-$commit PATH=$path
}

# The launchers build their own checkout, and install nothing.
build_release() { git -C "$root" archive "$1" | tar -xm -C "$prefix" && "$prefix/bin/ledger-server" --version; }

# Our tlogcheck and load, and Tessera's posix-oneshot. Go's own cache knows when they are current.
need_go_tools() {
  need_commands go
  GOBIN=$cache/go/bin go install -C "$root/interop/go" ./... tool || die "the Go tools could not be built"
  PATH=$cache/go/bin:$PATH
}

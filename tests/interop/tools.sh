# Sourced by each `run`. Installs pinned tools under target/interop, once for each set of pins.
set -euo pipefail
: "${VOXWRIGHT:?set it to the release binary}"
interop=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
tools=${VOXWRIGHT_TOOLS:-$interop/../../target/interop}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export VOXWRIGHT_UNDO_DIR=$work/undo PYTHONPATH=$interop PYTHONDONTWRITEBYTECODE=1

# needs_samples: ends a test that cannot run without the sample data.
needs_samples() {
  [ -d "${VOXWRIGHT_SHARED:-}/data/samples" ] && return
  echo 'set VOXWRIGHT_SHARED to the sample data, which "Tests" in docs/architecture.md describes' >&2
  exit 1
}

# lock FOLDER: until descriptor 9 is closed, no other test installs there.
lock() {
  mkdir -p "$tools"
  exec 9>"$1.lock"
  flock 9
}

# use_python PIN...: afterwards `python` has these packages.
use_python() {
  local home=$tools/python-$(echo "$@" | cksum | cut -d' ' -f1)
  lock "$home"
  if [ ! -e "$home/ready" ]; then
    python3 -m venv --clear "$home"
    "$home/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile --prefer-binary "$@"
    touch "$home/ready"
  fi
  exec 9>&-
  export PATH=$home/bin:$PATH
}

# use_node PIN...: afterwards `require` finds these packages.
use_node() {
  local home=$tools/node-$(echo "$@" | cksum | cut -d' ' -f1)
  lock "$home"
  if [ ! -e "$home/ready" ]; then
    mkdir -p "$home"
    npm install --prefix "$home" --silent --no-audit --no-fund --no-package-lock --save-exact "$@"
    touch "$home/ready"
  fi
  exec 9>&-
  export NODE_PATH=$home/node_modules
}

# A real Minecraft client, for game/join.cjs. Later releases of these need Node 22.
use_mineflayer() {
  use_node mineflayer@4.25.0 minecraft-protocol@1.54.0 mineflayer-pathfinder@2.4.5 prismarine-schematic@1.3.0
}

# use_program NAME: afterwards Debian's package of that name is installed.
use_program() {
  lock "$tools/apt"
  if ! command -v "$1" >/dev/null; then
    apt-get update -qq
    apt-get install -y -qq "$1"
  fi
  exec 9>&-
}

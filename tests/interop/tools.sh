# Sourced by each `run`. Installs pinned tools under target/interop, once for each set of pins.
set -euo pipefail
: "${VOXWRIGHT:?set it to the release binary}" "${VOXWRIGHT_SHARED:?set it to the folder with data/samples}"
interop=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
tools=${VOXWRIGHT_TOOLS:-$interop/../../target/interop}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export VOXWRIGHT_UNDO_DIR=$work/undo PYTHONPATH=$interop PYTHONDONTWRITEBYTECODE=1

# use_python PIN...: afterwards `python` has these packages.
use_python() {
  local home=$tools/python-$(echo "$@" | cksum | cut -d' ' -f1)
  if [ ! -e "$home/ready" ]; then
    python3 -m venv --clear "$home"
    "$home/bin/python" -m pip install --quiet --disable-pip-version-check --no-compile --prefer-binary "$@"
    touch "$home/ready"
  fi
  export PATH=$home/bin:$PATH
}

# use_node PIN...: afterwards `require` finds these packages.
use_node() {
  local home=$tools/node-$(echo "$@" | cksum | cut -d' ' -f1)
  if [ ! -e "$home/ready" ]; then
    mkdir -p "$home"
    npm install --prefix "$home" --silent --no-audit --no-fund --no-package-lock --save-exact "$@"
    touch "$home/ready"
  fi
  export NODE_PATH=$home/node_modules
}

# A real Minecraft client, for game/join.cjs. Later releases of these need Node 22.
use_mineflayer() {
  use_node mineflayer@4.25.0 minecraft-protocol@1.54.0 mineflayer-pathfinder@2.4.5 prismarine-schematic@1.3.0
}

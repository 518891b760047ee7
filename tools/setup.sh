# Sourced by tools/demo, tools/test and .ci/run: installs what is missing, and builds.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${KERRTAIL_BUILD:-$root/build}

# Each need is a Debian package and a command that succeeds if its contents are there.
build_needs=(
  'gcc:command -v cc'
  'libc6-dev:echo "#include <math.h>" | cc -E -'
  'meson:command -v meson'
  'ninja-build:command -v ninja'
  'cmake:command -v cmake'
  'pkg-config:command -v pkg-config'
  'libgsl-dev:pkg-config --exists gsl'
  'libmpfr-dev:pkg-config --exists mpfr'
  'zlib1g-dev:pkg-config --exists zlib'
)

# Debian's Python modules belong to Debian's interpreter, whichever comes first in PATH.
python=${PYTHON:-$([ -f /etc/debian_version ] && echo /usr/bin/python3 || echo python3)}

install_missing() {
  local need missing=() sudo=()
  for need in "$@"; do
    eval "${need#*:}" >/dev/null 2>&1 || missing+=("${need%%:*}")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  if ! command -v apt-get >/dev/null; then
    echo "Please install your system's equivalents of these Debian packages: ${missing[*]}" >&2
    exit 1
  fi
  if [ "$(id -u)" -ne 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "There is no sudo. As root, please run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    sudo=(sudo)
  fi
  echo "Installing with ${sudo[*]:+sudo }apt-get: ${missing[*]}"
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Prints a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    return 1
  }
}

# configure DIRECTORY [OPTION...]. Configuring anew finds what was installed since the last time.
configure() {
  local directory=$1 again=()
  shift
  [ ! -f "$directory/build.ninja" ] || again=(--reconfigure)
  quietly meson setup "${again[@]}" "$directory" "$root" "$@"
}

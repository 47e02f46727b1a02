# shellcheck shell=bash
# What the scripts share: finding the checkout, installing packages, and becoming root.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
PATH=$root/bin:$PATH:/usr/sbin:/sbin
assume_yes=${CI:-false}
# The commit of the last release.
# shellcheck disable=SC2034 # For the scripts that read this file.
release=64ad9a6

fail() {
  echo "$(basename "$0"): $1" >&2
  exit 1
}

# Takes --yes and --help from the command line, and leaves the rest in the array $arguments.
read_arguments() {
  arguments=()
  for argument in "$@"; do
    case $argument in
      --yes | -y) assume_yes=true ;;
      --help | -h) sed -n '/^# shellcheck/q; 2,$s/^# \{0,1\}//p' "$0" && exit ;;
      *) arguments+=("$argument") ;;
    esac
  done
}

as_root() {
  if [[ $EUID == 0 ]]; then "$@"; else sudo "$@"; fi
}

agree_to_install() {
  echo "To be installed: $*" >&2
  [[ $assume_yes != true ]] || return 0
  [[ -t 0 ]] || fail "run it again with --yes to allow that"
  read -r -p "Go on? [Y/n] " answer
  [[ $answer != [nN]* ]] || fail "nothing was installed"
}

is_installed() {
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

# Installs what Homebrew has of the Debian packages that are named.
need_formulae() {
  local wanted missing=()
  # Someone must approve macFUSE's kernel extension, which nobody can do in CI.
  local mac_fuse=macfuse
  [[ ${CI:-false} != true ]] || mac_fuse=macos-fuse-t/cask/fuse-t
  command -v brew >/dev/null || fail "install Homebrew first: https://brew.sh"
  for wanted in "$@"; do
    case $wanted in
      openjdk*) missing+=(openjdk@17) ;;
      libfuse2*) [[ -e /usr/local/lib/libfuse.2.dylib || -e /usr/local/lib/libfuse-t.dylib ]] ||
        missing+=("$mac_fuse") ;;
      maven | shellcheck | e2fsprogs | dosfstools | mtools | asciidoctor) brew list "$wanted" >/dev/null 2>&1 || missing+=("$wanted") ;;
    esac
  done
  if [[ ${#missing[@]} != 0 ]]; then
    agree_to_install "${missing[@]}"
    brew install "${missing[@]}"
  fi
  # Homebrew keeps these two off the PATH.
  PATH=$(brew --prefix)/opt/e2fsprogs/sbin:$(brew --prefix)/opt/openjdk@17/bin:$PATH
}

# Installs the Debian packages that are missing. "a|b" is whichever of the two this release has.
need_packages() {
  local wanted missing=() chosen=()
  if [[ $OSTYPE == darwin* ]]; then need_formulae "$@" && return; fi
  command -v apt-get >/dev/null || { echo "This needs the like of Debian's: $*" >&2 && return; }
  for wanted in "$@"; do
    is_installed "${wanted%|*}" || is_installed "${wanted#*|}" || missing+=("$wanted")
  done
  [[ ${#missing[@]} != 0 ]] || return 0
  agree_to_install "${missing[@]}"
  as_root apt-get update -qq
  for wanted in "${missing[@]}"; do
    if [[ $(apt-cache policy "${wanted%|*}") == *"Candidate: "[0-9]* ]]; then
      chosen+=("${wanted%|*}")
    else
      chosen+=("${wanted#*|}")
    fi
  done
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${chosen[@]}" >/dev/null
}

has_jdk() {
  [[ $("${JAVA_HOME:+$JAVA_HOME/bin/}javac" -version 2>&1) =~ javac\ ([0-9]+) ]] && [[ ${BASH_REMATCH[1]} -ge 17 ]]
}

# Installs what building takes, and the named packages too.
need_build_tools_and() {
  has_jdk || set -- "openjdk-17-jdk-headless|default-jdk-headless" "$@"
  command -v mvn >/dev/null || set -- maven "$@"
  need_packages "$@"
}

java=${JAVA_HOME:+$JAVA_HOME/bin/}java

# Builds every module, after any Maven goals that are named.
# shellcheck disable=SC2120 # Most callers name none.
build_tools() {
  mvn -B -q -f "$root/pom.xml" -DskipTests "$@" package >&2
}

# Runs a class of the integration-tests module, which build_tools has built.
run_tool() {
  local built=$root/integration-tests/target
  "$java" -cp "$built/classes:$built/test-classes:$built/lib/*:$root/volume-format/target/test-classes" "$@"
}

# shellcheck disable=SC2034 # For the scripts that read this file.
fuse_packages=("libfuse2t64|libfuse2" fuse3)

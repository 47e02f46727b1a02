# shellcheck shell=bash
# A clean Debian, fetched the way that this machine fetches its own packages.

# Prints this machine's proxy settings for apt.
host_apt_settings() {
  apt-config dump | grep -E '^Acquire::https?::Proxy' || true
}

# Makes the root in a new folder, with any more packages that are named.
make_debian_root() {
  local mirror
  # shellcheck disable=SC2016 # apt fills this in.
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  debootstrap --variant=minbase ${2:+"--include=$2"} bookworm "$1" ${mirror:+"$mirror"} >/dev/null
  rm -f "$1"/var/cache/apt/archives/*.deb
}

#!/bin/sh
# Unpacks the packages of a section of packages.txt into a folder, without installing them: no script of theirs runs,
# and no service starts. apt keeps its state in the folder, so this needs no root.
#   unpack-packages.sh FOLDER PURPOSE                those that this machine lacks, with what they depend on
#   unpack-packages.sh FOLDER PURPOSE ARCHITECTURE   the libraries among them, for a cross compiler
# FOLDER/versions lists what was unpacked.
set -eu

packages=$("$(dirname "$0")/list-packages.sh" "$2")
foreign=${3:-}
[ -z "$foreign" ] || packages=$(echo "$packages" | grep -oE '[^ ]+-dev\b')
mkdir -p "$1"
cd "$1"
[ "$(cat unpacked 2>/dev/null)" != "$packages" ] || exit 0

private_apt() {
  status=/var/lib/dpkg/status
  if [ -n "$foreign" ]; then
    status=/dev/null
    set -- -o APT::Architecture="$foreign" -o APT::Architectures="$foreign" "$@"
  fi
  apt-get -qq -o APT::Sandbox::User="$(id -un)" -o Dir::State="$PWD/apt" -o Dir::State::status=$status \
    -o Dir::Cache="$PWD/apt" "$@"
}

mkdir -p apt/lists/partial usr
# An unrelated source that is out of reach fails the update, but need not stop the download.
private_apt update || echo "apt-get update failed; going on with the package lists at hand" >&2
# shellcheck disable=SC2086 # one word for each package
plan=$(private_apt install --simulate --no-install-recommends $packages)
closure=$(echo "$plan" | awk '$1 == "Inst" { print $2 }')
if [ -n "$foreign" ]; then
  # The cross compiler has the C and C++ runtimes.
  closure=$(echo "$closure" | grep -E '^z?lib|-dev$' |
    grep -vE '^(libc6|libc-|linux-libc|libgcc|libstdc|libcrypt|libnsl|libtirpc)')
fi
: >versions
if [ -n "$closure" ]; then
  # shellcheck disable=SC2086
  private_apt download $closure
  for package in ./*.deb; do
    dpkg-deb --extract "$package" .
    dpkg-deb --show "$package" >>versions
  done
fi
rm -rf apt ./*.deb
echo "$packages" >unpacked

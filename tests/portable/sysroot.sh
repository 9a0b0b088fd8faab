#!/bin/sh
# sysroot.sh FOLDER: unpacks the arm64 builds of the libraries that rastr needs into FOLDER.
# apt keeps its state there too, so the machine's own packages and architectures stay as they are.
set -eu

packages=$(sed -n '/^\[build\]/,/^$/p' "$(dirname "$0")/../../packaging/packages.txt" | grep -oE '[^ ]+-dev\b')
# This one has no archive, only a link to the shared library of the package that it depends on.
packages="$packages $(dpkg-query --show --showformat='${Depends}' libmeshoptimizer-dev | cut -d ' ' -f 1)"
mkdir -p "$1"
cd "$1"
[ "$(cat unpacked 2>/dev/null)" != "$packages" ] || exit 0

arm64_apt() {
  apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)" \
    -o Dir::State="$PWD/apt" -o Dir::State::status=/dev/null -o Dir::Cache="$PWD/apt" "$@"
}

mkdir -p apt/lists/partial
# An unrelated source that is out of reach fails the update, but need not stop the download.
arm64_apt update || echo "apt-get update failed; going on with the package lists at hand" >&2
# shellcheck disable=SC2086 # one word for each package
arm64_apt download $packages
for package in ./*.deb; do dpkg-deb --extract "$package" .; done
rm -r apt ./*.deb
echo "$packages" >unpacked

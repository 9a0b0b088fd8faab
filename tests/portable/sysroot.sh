#!/bin/sh
# sysroot.sh FOLDER: unpacks the arm64 builds of the libraries that rastr needs into FOLDER.
# apt keeps its state there too, so the machine's own packages and architectures stay as they are.
set -eu

packages=$(sed -n '/^\[build\]/,/^$/p' "$(dirname "$0")/../../packaging/packages.txt" | grep -oE '[^ ]+-dev\b')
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
# With the libraries that they depend on, less the C and C++ runtimes, which the cross compiler has.
# shellcheck disable=SC2086 # one word for each package
closure=$(arm64_apt install --simulate --no-install-recommends $packages | awk '$1 == "Inst" { print $2 }' |
  grep -E '^z?lib|-dev$' | grep -vE '^(libc6|libc-|linux-libc|libgcc|libstdc|libcrypt|libnsl|libtirpc)')
# shellcheck disable=SC2086
arm64_apt download $closure
for package in ./*.deb; do dpkg-deb --extract "$package" .; done
rm -r apt ./*.deb
echo "$packages" >unpacked

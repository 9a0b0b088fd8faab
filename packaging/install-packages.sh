#!/bin/sh
# install-packages.sh PURPOSE...: installs those of packages.txt's packages that are missing.
set -eu

list=$(dirname "$0")/packages.txt
wanted=$("$(dirname "$0")/list-packages.sh" "$@")

if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
  echo "This system has no apt, so nothing is installed. $list lists what is needed for: $*" >&2
  exit 0
fi

# One name a line: the installed packages, and those that they provide, as some builds of nodejs provide npm.
present=$(dpkg-query --show --showformat='${db:Status-Status} ${Package},${Provides}\n' |
  sed -n 's/^installed //p' | tr ',' '\n' | awk '{ print $1 }')

missing=
for package in $wanted; do
  echo "$present" | grep -qxF "$package" || missing="$missing $package"
done
[ -n "$missing" ] || exit 0

as_root=
if [ "$(id -u)" -ne 0 ]; then
  command -v sudo >/dev/null || {
    echo "Packages are missing, and there is no sudo. As root, run: apt-get install$missing" >&2
    exit 1
  }
  as_root=sudo
fi

echo "Installing missing packages${as_root:+ with sudo}:$missing"
# An unrelated source that is out of reach fails the update, but need not stop the installation.
$as_root apt-get -q update || echo "apt-get update failed; going on with the package lists at hand" >&2
# shellcheck disable=SC2086 # one word for each package
$as_root env DEBIAN_FRONTEND=noninteractive \
  apt-get -q -o DPkg::Lock::Timeout=300 install --yes --no-install-recommends $missing

#!/bin/sh
# make-tarball.sh BUILD [CROSS]: packs the static program of the folder BUILD, or that of the aarch64 build in the folder
# CROSS. All other files are the same for every CPU, and come from BUILD.
set -eu
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"

cross=${2:-}

# Headers and the font come from the system root or this machine, and the runtimes from the cross compiler.
cross_version() {
  awk -v name="$1" '$1 == name { print $2; found = 1 } END { exit !found }' "$cross/sysroot/versions" ||
    installed_version "$1-arm64-cross" 2>/dev/null | grep . || installed_version "$1"
}

if [ -n "$cross" ]; then
  cpu=aarch64 strip=aarch64-linux-gnu-strip version_of=cross_version
else
  cpu=$(uname -m) strip=strip version_of=installed_version
fi

name=rastr-$version-linux-$cpu
install_into "$stage" /usr/local rastr
mv "$stage/usr/local" "$stage/$name"
rm "$stage/$name/bin/rastr"
$strip -o "$stage/$name/bin/rastr" "${cross:-$build}/static/rastr"
write_versions "$stage/$name/share/doc/rastr/third-party" $version_of
write_tar "$build/$name.tar.gz" --gzip --directory "$stage" "$name"

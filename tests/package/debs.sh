#!/bin/bash
# Removes the two .deb files from the image's minimal system, and installs them again one at a time.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

in_system() {
  bwrap --unshare-pid --unshare-net --die-with-parent --bind bundle/rootfs / --proc /proc --dev /dev \
    --bind data /data --chdir /data "$@"
}

[[ $(dpkg-deb --field "$program_deb" Recommends) == "rastr-importers (= $version),"* ]] ||
  fail "rastr does not recommend its importers"
! grep -E 'assimp|occt' <(dpkg-deb --field "$program_deb" Depends) || fail "rastr depends on an importer's library"

unpack_image
mkdir data
cp "$program_deb" data/rastr.deb
cp "$importers_deb" data/importers.deb
cp /usr/share/opencascade/data/step/screw.step $models/FBX/box.fbx $models/STL/Spider_binary.stl data
rm bundle/rootfs/etc/dpkg/dpkg.cfg.d/* # these leave out manual pages

in_system dpkg --purge rastr-importers rastr >/dev/null
! find bundle/rootfs/usr -name '*rastr*' | grep . || fail "purging left those files"

in_system dpkg --install rastr.deb >/dev/null
in_system rastr thumb Spider_binary.stl -o installed.png --quiet
"$build/rastr" thumb data/Spider_binary.stl -o expected.png --quiet
cmp expected.png data/installed.png
expect_failure 3 "install the package rastr-importers" in_system rastr thumb screw.step -o screw.png
passed "rastr works alone, and names the package that STEP needs"

in_system dpkg --install importers.deb >/dev/null
in_system rastr thumb screw.step box.fbx -o imported --quiet
! in_system dpkg --verify rastr rastr-importers | grep . || fail "those files differ from their checksums"
! find bundle/rootfs/usr/share/doc/rastr* -xtype l | grep . || fail "those links lead nowhere"
for package in rastr rastr-importers; do
  grep -q 'The rastr authors' bundle/rootfs/usr/share/doc/$package/copyright
  expect_notices bundle/rootfs/usr/share/doc/$package/third-party
done
passed "rastr-importers adds STEP and FBX, and both have their notices"

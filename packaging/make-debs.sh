#!/bin/sh
# make-debs.sh BUILD: packs the program built in the folder BUILD as one .deb, and its importers as another.
set -eu
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"

architecture=$(dpkg --print-architecture)

# linked_packages PROGRAM...: dpkg-shlibdeps expects the programs in a source package's tree.
linked_packages() {
  tree=$(mktemp -d -p "$stage")
  mkdir -p "$tree/debian/package/DEBIAN" "$tree/debian/package/usr/bin"
  : >"$tree/debian/control"
  cp "$@" "$tree/debian/package/usr/bin"
  (cd "$tree" && dpkg-shlibdeps -O debian/package/usr/bin/*) | sed 's/^shlibs:Depends=//' | grep .
}

# make_deb NAME COMPONENT: the rest of its control file comes on standard input.
make_deb() {
  root=$stage/$1
  install_into "$root" /usr "$2"
  documents=$root/usr/share/doc/$1
  write_versions "$documents/third-party" installed_version
  {
    cat "$here/../LICENSE"
    printf '\n%s\n' "The notices of the libraries and the font that are built in are in /usr/share/doc/$1/third-party."
  } >"$documents/copyright"
  mkdir "$root/DEBIAN"
  {
    cat <<END
Package: $1
Version: $version
Architecture: $architecture
Maintainer: ${MAINTAINER:-The rastr authors}
Section: graphics
Priority: optional
Installed-Size: $(du -sk --apparent-size "$root/usr" | cut -f1)
END
    cat
  } >"$root/DEBIAN/control"
  (cd "$root" && find usr -type f | LC_ALL=C sort | xargs -d '\n' md5sum >DEBIAN/md5sums)
  dpkg-deb --root-owner-group --build "$root" "$build/${1}_${version}_$architecture.deb" >/dev/null
  echo "Made $build/${1}_${version}_$architecture.deb"
}

program_needs=$(linked_packages "$build/rastr")
importers_need=$(linked_packages "$build/libexec/rastr/rastr-import-assimp" "$build/libexec/rastr/rastr-import-occt")

make_deb rastr rastr <<END
Depends: $program_needs
Recommends: rastr-importers (= $version), shared-mime-info, $(package_of libavif.so)
Suggests: git, glmark2-data, assimp-testmodels
Description: batch renderer for 3D scenes and models that needs no GPU
 rastr draws JSON scenes and OBJ, STL, PLY, glTF, 3MF and other models to images
 on the CPU, with the same bytes on every machine. It makes thumbnails of whole
 folders, compares models, and checks scenes against golden images.
END

make_deb rastr-importers importers <<END
Depends: rastr (= $version), $importers_need
Description: STEP, FBX, COLLADA and other formats for rastr
 These sandboxed programs let rastr read STEP, IGES and BREP files through
 OpenCASCADE, and FBX, COLLADA, 3DS, DXF, IFC and others through Assimp.
END

#!/bin/sh
# make-packages.sh BUILD: packs the program built in the folder BUILD as a .deb and a tarball, and leaves both there.
set -eu
umask 022

build=$(cd "$1" && pwd)
version=$("$build/rastr" --version | awk 'NR == 1 { print $2 }')
stage=$build/package
rm -rf "$stage"

# install_into FOLDER PREFIX
install_into() {
  DESTDIR=$1 cmake --install "$build" --prefix "$2" --strip >/dev/null
  gzip -9n "$1$2/share/man/man1/rastr.1"
}

# package_of LIBRARY
package_of() {
  dpkg-query --search "$(realpath "$(c++ -print-file-name="$1")")" | cut -d: -f1
}

# The libraries that the program is linked to, and meshoptimizer, which it opens when a glTF file needs it.
dependencies() {
  mkdir -p "$stage/debian"
  : >"$stage/debian/control"
  linked=$(cd "$stage" && dpkg-shlibdeps -O "$build/rastr" | sed 's/^shlibs:Depends=//')
  opened=$(package_of libmeshoptimizer.so)
  echo "${linked:?}, ${opened:?}"
}

# rastr runs without these, and then reads fewer formats. Each has a comma before it.
importer_libraries() {
  for importer in "$build"/libexec/rastr/*; do
    [ ! -f "$importer" ] || (cd "$stage" && dpkg-shlibdeps -O "$importer" | sed 's/^shlibs:Depends=//')
  done | tr ',' '\n' | sed 's/^ *//' | grep -E '^lib(assimp|occt|seccomp)' | sort -u | sed 's/^/, /' | tr -d '\n'
}

make_deb() {
  root=$stage/deb
  install_into "$root" /usr
  architecture=$(dpkg --print-architecture)
  depends=$(dependencies)
  mkdir "$root/DEBIAN"
  cat >"$root/DEBIAN/control" <<END
Package: rastr
Version: $version
Architecture: $architecture
Maintainer: ${MAINTAINER:-The rastr project}
Section: graphics
Priority: optional
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: $depends
Recommends: shared-mime-info, $(package_of libavif.so)$(importer_libraries)
Suggests: glmark2-data, assimp-testmodels
Description: batch renderer for 3D scenes and models that needs no GPU
 rastr draws JSON scenes and OBJ, STL, glTF, 3MF, STEP and FBX models to images
 on the CPU, with the same bytes on every machine. It makes thumbnails of whole
 folders, and checks scenes against golden images.
END
  (cd "$root" && find usr -type f | LC_ALL=C sort | xargs -d '\n' md5sum >DEBIAN/md5sums)
  dpkg-deb --root-owner-group --build "$root" "$build/rastr_${version}_$architecture.deb" >/dev/null
  echo "Made $1/rastr_${version}_$architecture.deb"
}

make_tarball() {
  name=rastr-$version-linux-$(uname -m)
  install_into "$stage/tarball" /usr/local
  mv "$stage/tarball/usr/local" "$stage/$name"
  tar --create --gzip --sort=name --owner=0 --group=0 --numeric-owner --file "$build/$name.tar.gz" -C "$stage" "$name"
  echo "Made $1/$name.tar.gz"
}

make_deb "$1"
make_tarball "$1"
rm -rf "$stage"

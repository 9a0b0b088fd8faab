# shellcheck shell=sh
# What the make-*.sh scripts share. Each takes the build folder as its first argument, and leaves its files there.
umask 022

here=$(realpath "$(dirname "$0")")
build=$(realpath "$1")
# shellcheck disable=SC2034 # for the scripts that include this
version=$("$build/rastr" --version | awk 'NR == 1 { print $2 }')
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
trap 'exit 130' INT TERM

# Files get the last commit's time, so that the same source gives the same packages.
SOURCE_DATE_EPOCH=${SOURCE_DATE_EPOCH:-$(git -C "$here" log -1 --format=%ct 2>/dev/null || date +%s)}
export SOURCE_DATE_EPOCH

# install_into FOLDER PREFIX COMPONENT
install_into() {
  DESTDIR=$1 cmake --install "$build" --prefix "$2" --component "$3" --strip >/dev/null
  find "$1" -name rastr.1 -exec gzip -9n {} +
}

# write_versions FOLDER COMMAND: lists the version behind each notice in FOLDER, as `COMMAND PACKAGE` prints it.
write_versions() {
  for notice in "$1"/*.txt; do
    package=$(basename "$notice" .txt)
    echo "$package $("$2" "$package")"
  done >"$stage/versions"
  mv "$stage/versions" "$1/versions.txt"
}

installed_version() {
  dpkg-query --show --showformat='${Version}\n' "$1" | head -n 1
}

# package_of LIBRARY
package_of() {
  dpkg-query --search "$(realpath "$(c++ -print-file-name="$1")")" | cut -d: -f1
}

# write_tar FILE OPTION...
write_tar() {
  tar --create --sort=name --owner=0 --group=0 --numeric-owner --mtime="@$SOURCE_DATE_EPOCH" --file "$@"
  echo "Made $1"
}

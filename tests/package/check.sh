#!/bin/bash
# check.sh BUILD [PART...]: uses the packages in the folder BUILD as their users would. The parts are the scripts beside
# this one: tarballs, debs, image and thumbnailer. Run it as root. Each part has a temporary folder and mounts of its
# own, and installs nothing on this machine.
set -euo pipefail

here=$(realpath "$(dirname "$0")")
build=$(realpath "$1")
shift
[ $# -gt 0 ] || set -- tarballs debs image thumbnailer

for part in "$@"; do
  folder=$(mktemp -d)
  chmod 755 "$folder"
  (cd "$folder" && unshare --mount --propagation private "$here/$part.sh" "$build") || {
    echo "$part failed. Its files are kept in $folder" >&2
    exit 1
  }
  rm -rf --one-file-system "$folder"
done

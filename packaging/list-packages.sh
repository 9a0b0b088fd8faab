#!/bin/sh
# list-packages.sh PURPOSE...: prints the packages of those sections of packages.txt.
set -eu

list=$(dirname "$0")/packages.txt

for purpose in "$@"; do
  grep -qx "\[$purpose\]" "$list" || {
    echo "$list has no section [$purpose]" >&2
    exit 1
  }
  awk -v section="[$purpose]" '/^\[/ { inside = $0 == section; next } inside && !/^#/' "$list"
done

#!/bin/sh
# check.sh FOLDER JOBS RELEASE...: follows the README in a fresh system of each Debian release, as a user with sudo,
# and compares the pictures byte for byte. FOLDER keeps each release's log and pictures, and the downloaded packages.
# URL is the repository to clone; the default is this one's HEAD. MIRROR is as in root.sh.
set -eu

here=$(realpath "$(dirname "$0")")
mkdir -p "$1"
folder=$(realpath "$1")
jobs=$2
shift 2

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo --preserve-env=MIRROR,http_proxy,https_proxy,no_proxy "$@"; fi
}

# step NAME COMMAND...
step() {
  echo "$release: $1"
  name=$1
  shift
  "$@" >>"$log" 2>&1 </dev/null || {
    tail -n 40 "$log" >&2
    echo "$release: $name failed. The log is $log, and the system is kept in $root" >&2
    exit 1
  }
}

in_root() {
  as_root "$here/root.sh" run "$root" "$cache" "$1"
}

clone() {
  if [ -z "${URL:-}" ]; then
    git -C "$here/../.." bundle create - HEAD | as_root tee "$root/srv/rastr.bundle" >/dev/null
    in_root "git clone --quiet --bare /srv/rastr.bundle origin.git"
  fi
  in_root "git clone '${URL:-file:///home/user/origin.git}' rastr"
}

for release in "$@"; do
  root=$folder/$release/root
  cache=$folder/packages/$release
  log=$folder/$release/log
  as_root rm -rf --one-file-system "${folder:?}/${release:?}"
  mkdir -p "$folder/$release"
  step debootstrap as_root "$here/root.sh" create "$root" "$release" "$cache"
  step "git clone" clone
  step "make demo" in_root "cd rastr && JOBS=$jobs make demo"
  in_root "tar --create --directory rastr out" | tar --extract --directory "$folder/$release"
  step "make test" in_root "cd rastr && JOBS=$jobs make test"
  echo "$release: $(grep -c '[0-9]: warning: ' "$log" || true) compiler warnings"
  as_root rm -rf --one-file-system "$root"
done

for release in "$@"; do
  diff --recursive --brief "$folder/$1/out" "$folder/$release/out"
done
echo "The $(find "$folder/$1/out" -type f | wc -l) pictures are the same on: $*"

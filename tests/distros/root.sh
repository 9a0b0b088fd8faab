#!/bin/sh
# Makes and enters a fresh Debian system in a folder. Run it as root.
#   root.sh create FOLDER RELEASE CACHE   the base system, git and sudo, and an account `user` that may use sudo
#   root.sh run FOLDER CACHE COMMAND      runs a shell command as that user
# CACHE is a folder that keeps downloaded packages. MIRROR names the package archive, and SHARE a folder that
# the command sees under the same path.
set -eu

# The archive that this machine's apt takes Debian from.
configured_mirror() {
  # shellcheck disable=SC2016 # the dollar is apt's
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1
}

# Mounts live in a namespace of their own, and end with the command, as do the processes that it started.
enter() {
  # shellcheck disable=SC2016 # the inner shell expands these
  unshare --mount --propagation private --pid --fork --kill-child sh -euc '
    root=$1 cache=$2 share=$3
    shift 3
    mount --bind "$root" "$root"
    mount -t proc proc "$root/proc"
    mount --rbind /dev "$root/dev"
    mount --rbind /sys "$root/sys"
    mount --bind "$cache" "$root/var/cache/apt/archives"
    if [ -n "$share" ]; then
      mkdir -p "$root$share"
      mount --bind "$share" "$root$share"
    fi
    chroot "$root" "$@"' sh "$root" "$cache" "${SHARE:-}" \
    env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin LANG=C.UTF-8 ${http_proxy:+"http_proxy=$http_proxy"} \
    ${https_proxy:+"https_proxy=$https_proxy"} ${no_proxy:+"no_proxy=$no_proxy"} "$@"
}

create() {
  mirror=${MIRROR:-$(configured_mirror)}
  [ -n "$mirror" ] || {
    echo "This machine's apt has no Debian source. Set MIRROR to the address of one." >&2
    exit 1
  }
  unshare --mount --propagation private \
    debootstrap --variant=minbase --include=sudo,git,make,ca-certificates --cache-dir="$cache" "$1" "$root" "$mirror"
  cp /etc/hosts "$root/etc/hosts"
  apt-config dump | grep -E '^Acquire::https?::Proxy' >"$root/etc/apt/apt.conf.d/50proxy" || true
  # The system is thrown away, so dpkg need not wait for the disk. No package may start a service in it.
  echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/throwaway"
  printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
  chmod +x "$root/usr/sbin/policy-rc.d"
  enter useradd --create-home user
  printf '%s\n' 'Defaults !fqdn, env_keep += "http_proxy https_proxy no_proxy"' 'user ALL=(ALL) NOPASSWD: ALL' \
    >"$root/etc/sudoers.d/user"
}

case ${1:-}:$# in
  create:4) cache=$4 ;;
  run:4) cache=$3 ;;
  *)
    echo "usage: root.sh create FOLDER RELEASE CACHE | run FOLDER CACHE COMMAND" >&2
    exit 2
    ;;
esac
mkdir -p "$2" "$cache"
root=$(realpath "$2")
cache=$(realpath "$cache")
if [ "$1" = create ]; then
  create "$3"
else
  enter runuser --user user -- env --chdir=/home/user PATH=/usr/bin:/bin sh -euc "$4"
fi

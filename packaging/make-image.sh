#!/bin/sh
# make-image.sh BUILD: makes a container image of a minimal Debian system with the two .deb files in the folder BUILD.
# The other packages come from this machine's apt sources, and stay in BUILD/image-packages for the next time. No image
# is pulled. IMAGE_PACKAGES names further packages. Installing them needs root or sudo.
set -eu
# shellcheck source=packaging/common.sh
. "$(dirname "$0")/common.sh"

architecture=$(dpkg --print-architecture)
cache=$build/image-packages
layout=$stage/layout

as_root() {
  if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo --preserve-env=SOURCE_DATE_EPOCH,http_proxy,https_proxy,no_proxy "$@"; fi
}

# OpenCASCADE's packages depend on a GL driver and on sample models, which the importer never loads.
unwanted_files() {
  cat <<'END'
path-exclude=/usr/lib/*/dri/*
path-exclude=/usr/lib/*/libgallium*
path-exclude=/usr/lib/*/libLLVM*
path-exclude=/usr/lib/*/libz3.*
path-exclude=/usr/share/opencascade/data/*
path-exclude=/usr/share/info/*
path-exclude=/usr/share/locale/*
path-exclude=/usr/share/man/*
path-exclude=/usr/share/doc/*
path-include=/usr/share/doc/*/copyright
path-include=/usr/share/doc/rastr*
END
}

# Writes the system to standard output as a tar archive, with nothing that names this machine or its package source.
# shellcheck disable=SC2016 # the dollars are apt's and the hooks'
root_archive() {
  apt-get indextargets --format 'deb $(REPO_URI) $(RELEASE) $(COMPONENT)' "Origin: $(dpkg-vendor --query Vendor)" \
    'Identifier: Packages' | sort -u >"$stage/sources.list"
  [ -s "$stage/sources.list" ] || {
    echo "This machine's apt has no package lists. Run apt-get update." >&2
    exit 1
  }
  apt-config dump | grep -E '^Acquire::https?::Proxy' >"$stage/apt.conf" || true
  unwanted_files >"$stage/dpkg.conf"
  cp "$build/rastr_${version}_$architecture.deb" "$stage/rastr.deb"
  cp "$build/rastr-importers_${version}_$architecture.deb" "$stage/importers.deb"
  chmod 755 "$stage"
  mkdir -p "$cache"
  as_root unshare --mount --propagation private env cache="$cache" mmdebstrap --quiet --mode=root --variant=essential \
    --aptopt="$stage/apt.conf" --dpkgopt="$stage/dpkg.conf" --skip=essential/unlink \
    --include="$stage/rastr.deb" --include="$stage/importers.deb" \
    --include="$(package_of libavif.so) git ca-certificates ${IMAGE_PACKAGES:-}" \
    --hook-dir=/usr/share/mmdebstrap/hooks/file-mirror-automount \
    --setup-hook='mkdir -p "$1/var/cache/apt/archives" && find "$cache" -name "*.deb" -exec cp -t "$1/var/cache/apt/archives" {} +' \
    --customize-hook='cp -u "$1"/var/cache/apt/archives/*.deb "$cache"' \
    --customize-hook='mkdir "$1/data" && : >"$1/etc/hostname" && : >"$1/etc/resolv.conf"' \
    --customize-hook='rm -f "$1"/etc/apt/sources.list "$1"/etc/apt/sources.list.d/* "$1"/etc/apt/apt.conf.d/99mmdebstrap "$1"/var/lib/apt/lists/*_*' \
    "$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)" - "$stage/sources.list"
}

sha256_of() {
  sha256sum "$1" | cut -d' ' -f1
}

# add_blob FILE TYPE: moves the file into the layout, and prints its descriptor.
add_blob() {
  digest=$(sha256_of "$1")
  jq -n --arg type "application/vnd.oci.image.$2" --arg digest "sha256:$digest" --argjson size "$(stat -c %s "$1")" \
    '{mediaType: $type, digest: $digest, size: $size}'
  mv "$1" "$layout/blobs/sha256/$digest"
}

# With no entry point, CI systems can start their shell in it.
image_config() {
  jq -cn --arg architecture "$architecture" --arg version "$version" --arg layer "sha256:$1" \
    --argjson time "$SOURCE_DATE_EPOCH" '{
      created: ($time | todate), architecture: $architecture, os: "linux",
      config: {
        Env: ["PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin"],
        Cmd: ["rastr", "--help"], WorkingDir: "/data",
        Labels: {"org.opencontainers.image.title": "rastr", "org.opencontainers.image.version": $version}},
      rootfs: {type: "layers", diff_ids: [$layer]},
      history: [{created: ($time | todate), created_by: "make package"}]}'
}

mkdir -p "$layout/blobs/sha256"
root_archive >"$stage/layer"
image_config "$(sha256_of "$stage/layer")" >"$stage/config"
gzip -n "$stage/layer"
layer=$(add_blob "$stage/layer.gz" layer.v1.tar+gzip)
config=$(add_blob "$stage/config" config.v1+json)
jq -cn --argjson config "$config" --argjson layer "$layer" \
  '{schemaVersion: 2, mediaType: "application/vnd.oci.image.manifest.v1+json", config: $config, layers: [$layer]}' \
  >"$stage/manifest"
manifest=$(add_blob "$stage/manifest" manifest.v1+json)

# The name has a host, so that an engine which lacks the image does not look for it in a public registry.
name=localhost/rastr:$version
echo '{"imageLayoutVersion":"1.0.0"}' >"$layout/oci-layout"
jq -cn --argjson manifest "$manifest" --arg name "$name" '{
  schemaVersion: 2, mediaType: "application/vnd.oci.image.index.v1+json",
  manifests: [$manifest + {annotations: {"org.opencontainers.image.ref.name": $name, "io.containerd.image.name": $name}}]}' \
  >"$layout/index.json"
# Docker's classic image store reads this in place of the index.
jq -cn --argjson config "$config" --argjson layer "$layer" --arg name "$name" \
  'def file: "blobs/" + (.digest | sub(":"; "/")); [{Config: ($config | file), RepoTags: [$name], Layers: [$layer | file]}]' \
  >"$layout/manifest.json"
write_tar "$build/rastr-$version-image-$architecture.tar" --directory "$layout" oci-layout index.json manifest.json blobs

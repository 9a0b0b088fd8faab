#!/bin/bash
# Reads the image as an OCI archive and as a Docker archive, unpacks it, and runs it with runc as an ordinary user.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

PATH=$build/runc/usr/sbin:$build/runc/usr/bin:$PATH

# With no network, and ./data as its working folder. With no words, it runs the image's own command.
in_container() {
  jq --arg data "$PWD/data" '
    .process += {terminal: false, user: {uid: 1000, gid: 1000}, capabilities: {}} |
    .process.env |= map(sub("^HOME=.*"; "HOME=/")) |
    if $ARGS.positional != [] then .process.args = $ARGS.positional else . end |
    .root.readonly = true | del(.linux.resources) |
    .mounts |= map(select(.type != "cgroup")) + [
      {destination: "/data", source: $data, type: "bind", options: ["bind"]},
      {destination: "/tmp", source: "tmpfs", type: "tmpfs", options: ["mode=1777"]}]' \
    unpacked.json --args -- "$@" >bundle/config.json
  runc --root "$PWD/state" run --bundle bundle "rastr-check-$$" </dev/null
}

for transport in oci-archive docker-archive; do
  skopeo inspect --config "$transport:$image:localhost/rastr:$version" >config.json
  jq -e --arg architecture "$architecture" '.architecture == $architecture and .os == "linux"' config.json >/dev/null
done
unpack_image
mv bundle/config.json unpacked.json
passed "skopeo reads it in both forms, and umoci unpacks it"

# shellcheck disable=SC2016 # the dollar is apt's
apt-get indextargets --format '$(SITE)' | sed -E 's#^[a-z+]+://##; s#/.*##' | sort -u | grep . >hosts
! grep -rlFf hosts bundle/rootfs/{etc/apt,var} || fail "those files name this machine's package source"

mkdir data
write_models data/models
write_avif_scene data/models
cp /usr/share/opencascade/data/{step/screw.step,occ/bottle.brep} $models/FBX/box.fbx $models/Collada/duck.zae data/models
chown -R 1000:1000 data

grep -q '^Usage' <(in_container) || fail "its own command does not print the help"
in_container rastr check /usr/share/rastr/scenes --golden /usr/share/doc/rastr/golden >/dev/null
passed "every golden image matches in the container"

in_container rastr thumb models -o thumbs --size 64 --quiet
"$build/rastr" thumb data/models -o expected --size 64 --quiet
diff --recursive expected data/thumbs
passed "its $(find expected -type f | wc -l) thumbnails, of STEP, FBX and AVIF too, are this machine's bytes"

in_container sh -ec 'git init -q . && git add models/*.stl && git -c user.name=a -c user.email=a commit -qm first'
cp $models/STL/sphereWithHole.stl data/models/Spider_binary.stl
expect_failure 1 Spider_binary.stl in_container rastr diff --git HEAD models/Spider_binary.stl
passed "rastr diff --git works in it"

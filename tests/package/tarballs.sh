#!/bin/bash
# Runs each tarball in a root that has no library, /proc, /dev, /etc or /tmp, on this CPU and under qemu.
# shellcheck source=tests/package/common.sh
. "$(dirname "$0")/common.sh"

# draw OUT COMMAND...
draw() {
  "${@:2}" thumb models -o "$1/models" --size 64 --quiet --incremental --timeout 600 --contact-sheet "$1/sheet.webp"
  "${@:2}" render scenes/bounce.json --size 48 --frames 3 -o "$1/bounce.gif"
  # They hold times, and WebP's encoder varies with the CPU.
  rm -r "data/$1/models/.rastr" "data/$1/sheet.webp"
}

natively() {
  env --chdir=data "$build/rastr" "$@"
}

# The example scenes may use Debian's sample models.
in_empty_root() {
  bwrap --unshare-all --die-with-parent --clearenv --ro-bind "$tree" /rastr --bind data /data --chdir /data \
    --ro-bind /usr/share/assimp{,} --ro-bind /usr/share/glmark2{,} "$@"
}

# The emulator and its libraries lie where the program would not look for any.
emulated() {
  local loader=(emulator/ld-linux*)
  in_empty_root --ro-bind emulator /emulator "/${loader[0]}" --library-path /emulator "/emulator/qemu-$cpu" "$@"
}

mkdir data emulator
write_models data/models
write_avif_scene data
cp $models/FBX/box.fbx data
cp -r "$here/../../scenes" data
draw expected natively

cpus=("$(uname -m)")
[ "${cpus[0]}" != x86_64 ] || cpus+=(aarch64)
for cpu in "${cpus[@]}"; do
  tree=rastr-$version-linux-$cpu
  tar --extract --file "$build/$tree.tar.gz"
  ! grep -qE 'NEEDED|INTERP' <(readelf --dynamic --program-headers "$tree/bin/rastr") || fail "$tree is not static"
  cmp "$here/../../LICENSE" "$tree/share/doc/rastr/LICENSE"
  expect_notices "$tree/share/doc/rastr/third-party"

  qemu=$(command -v "qemu-$cpu")
  ldd "$qemu" | grep -oE '/[^ ]+' | xargs cp --target-directory=emulator "$qemu"
  run=(emulated /rastr/bin/rastr)
  draw "$cpu-emulated" "${run[@]}"
  diff --recursive data/expected "data/$cpu-emulated"
  "${run[@]}" check /rastr/share/rastr/scenes/{hello,labelled-figure}.json --golden /rastr/share/doc/rastr/golden >/dev/null
  passed "$cpu under qemu draws the same $(find data/expected -type f | wc -l) files, and two golden images"

  if [ "$cpu" = "${cpus[0]}" ]; then
    run=(in_empty_root /rastr/bin/rastr)
    draw "$cpu" "${run[@]}"
    diff --recursive data/expected "data/$cpu"
    "${run[@]}" check /rastr/share/rastr/scenes --golden /rastr/share/doc/rastr/golden >/dev/null
    # With this machine's libraries and a locale in reach, it still loads none.
    expect_failure 3 "this static build of rastr can't load" env LC_ALL=C.UTF-8 "$tree/bin/rastr" render data/avif.json -o avif.png
    passed "$cpu on this CPU draws the same files, and every golden image"
  fi

  expect_failure 3 "this static build of rastr can't load" "${run[@]}" render avif.json -o avif.png
  expect_failure 3 "use the Debian packages or the container image" "${run[@]}" thumb box.fbx -o box.png
done

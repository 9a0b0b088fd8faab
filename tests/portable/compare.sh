#!/bin/bash
# compare.sh BUILD [WAY...]: draws the same pictures with BUILD/rastr and in each other way, and fails unless every file
# is the same, byte for byte. The ways are clang, static, x86-64-without-avx and aarch64. inputs.sh has run before.
set -euo pipefail

build=$1
shift
[ $# -gt 0 ] || set -- clang static x86-64-without-avx aarch64
scenes=$(dirname "$0")/../../scenes
inputs=$build/portable/inputs
models=$inputs/models
small=$inputs/small
pictures=$build/portable/pictures

# draw OUT COMMAND...
draw() {
  local out=$1 format look
  local -a rastr=("${@:2}")
  rm -rf "$out"
  "${rastr[@]}" render "$scenes" "$inputs/scenes" -o "$out/scenes" --quiet
  "${rastr[@]}" thumb "$models" --size 128 -o "$out/models" --quiet --contact-sheet "$out/sheet.png"
  { "${rastr[@]}" thumb "$small" --size 48 -o "$out/small" 2>&1 || [ $? = 3 ]; } | sort >"$out/messages.txt"
  for look in photo drawing; do
    "${rastr[@]}" thumb "$models/spider.obj" "$small"/{rich.glb,layers.gltf,project.3mf} --look $look --dimensions \
      --size 96 -o "$out/$look" --quiet
  done
  # Keyframes, skins and morph targets, in each format that rastr encodes itself.
  for format in gif y4m png; do
    "${rastr[@]}" render "$scenes/bounce.json" --size 96x54 --frames 6 --fps 8 --animate -o "$out/bounce.$format"
  done
  "${rastr[@]}" thumb "$models"/{simple_skin,AnimatedMorphCube-glTF} "$small/animated.glb" --animation 0 \
    --frames 3 --fps 3 --size 64 -o "$out/animated" --quiet
  "${rastr[@]}" diff "$models"/{Wuson.off,meshopt.glb} --json >"$out/diff.json" || [ $? = 1 ]
}

draw "$pictures/native" "$build/rastr"
status=0
for way in "$@"; do
  case $way in
    clang) draw "$pictures/$way" "$build/portable/clang/rastr" ;;
    static) draw "$pictures/$way" "$build/static/rastr" ;;
    x86-64-without-avx) draw "$pictures/$way" qemu-x86_64 -cpu qemu64 "$build/static/rastr" ;;
    aarch64) draw "$pictures/$way" qemu-aarch64 "$build/aarch64/static/rastr" ;;
    *) echo "$way is not a way that compare.sh knows" >&2 && exit 2 ;;
  esac
  if diff --recursive --brief "$pictures/native" "$pictures/$way"; then
    echo "$way: all $(find "$pictures/$way" -type f | wc -l) files are identical"
  else
    status=1
  fi
done
exit $status

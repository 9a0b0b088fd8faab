#!/bin/sh
# compare.sh RASTR FOLDER: draws the same pictures with RASTR, with it on emulated CPUs, and with the builds in
# FOLDER/clang and FOLDER/aarch64. Fails unless every file is the same, byte for byte.
set -eu

rastr=$1
folder=$2
scenes=$(dirname "$0")/../../scenes
models=/usr/share/assimp/models

# draw NAME COMMAND...
draw() {
  out=$folder/pictures/$1
  shift
  rm -rf "$out"
  "$@" render "$scenes" -o "$out/scenes" --quiet
  # Every model format, with PNG and JPEG textures, Draco, points and lines.
  "$@" thumb -o "$out/models" --quiet /usr/share/glmark2/models/bunny.obj \
    $models/OBJ/spider.obj $models/STL/Spider_binary.stl $models/STL/sphereWithHole.stl $models/PLY/Wuson.ply \
    $models/PLY/points.ply $models/OFF/Wuson.off $models/3MF/box.3mf \
    $models/glTF2/BoxTextured-glTF-Binary/BoxTextured.glb $models/glTF2/ClearCoat-glTF/ClearCoatTest.gltf \
    $models/glTF2/draco/2CylinderEngine.gltf
}

status=0
# compare NAME COMMAND...
compare() {
  draw "$@"
  if diff -rq "$folder/pictures/native" "$out"; then
    echo "$1: all $(find "$out" -type f | wc -l) files are identical"
  else
    status=1
  fi
}

draw native "$rastr"
compare clang "$folder/clang/rastr"
compare x86-64-without-avx qemu-x86_64 -cpu qemu64 "$rastr"
compare aarch64 qemu-aarch64 -L /usr/aarch64-linux-gnu "$folder/aarch64/rastr"
exit $status

#!/bin/bash
# Puts together the inputs of release 1.1's commands, in a copy of this folder to which the test has added images/.
set -euo pipefail

# pack FILE FOLDER: zips what the folder holds.
pack() {
  local zip=$PWD/$1
  (cd "$2" && cmake -E tar cf "$zip" --format=zip -- *)
}

# skinned FOLDER IMAGE: makes a folder of models, one in each format that has textures, whose texture is the image.
skinned() {
  local package
  cp -R roof "$1"
  cp "$2" "$1/skin.png"
  for package in roof layers; do
    cp "$2" "packages/$package/skin.png"
    pack "$1/$package.3mf" "packages/$package"
  done
}

head -c "$(($(wc -c <images/large.png) / 2))" images/large.png >cut.png
skinned damaged cut.png
skinned sprite images/sprite.png
skinned holes images/holes.png
skinned whole images/large.png

pack formats/project.3mf packages/project
gzip -c models/bracket.stl >formats/bracket.stl.gz
mkdir -p kit/source kit/textures
cp roof/roof.{obj,mtl} kit/source
cp images/large.png kit/textures/skin.png
cp models/{bracket.stl,links.glb} kit
pack formats/kit.zip kit

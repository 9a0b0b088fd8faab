#!/bin/bash
# draw_pictures.sh RASTR: draws the pictures of docs/images/ again. RASTR must have its importers.
set -euo pipefail

PATH=$(dirname "$(realpath "$1")"):$PATH
project=$(realpath "$(dirname "$0")/../../..")
images=$project/docs/images
assimp=/usr/share/assimp/models
occt=/usr/share/opencascade/data

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# store NAME IMAGE...: puts the images side by side. The pixels stay as they are, in a smaller file than rastr writes.
store() {
  convert "${@:2}" +append -strip -define png:compression-level=9 "$images/$1"
}

draw_thumbnails() {
  local model files=()
  for model in $assimp/glTF2/2CylinderEngine-glTF-Binary/2CylinderEngine.glb $occt/stl/TR12J_OCC.stl \
    $assimp/IFC/AC14-FZK-Haus.ifc $assimp/OBJ/spider.obj $occt/step/linkrods.step $assimp/Collada/teapots.DAE; do
    files+=("${model##*/}.png")
    rastr thumb -q "$model" --look photo --size 200 --background white -o "${files[-1]}"
  done
  store thumbnails.png "${files[@]}"
}

draw_looks() {
  local look files=()
  for look in studio photo clay technical drawing; do
    files+=("$look.png")
    rastr thumb -q $occt/stl/motor.stl --look $look --size 180 --background white -o $look.png
  done
  store looks.png "${files[@]}"
}

draw_outputs() {
  local output
  rastr render "$project/scenes/outputs.json" -o outputs.png
  for output in depth normals stencil; do cp "outputs.$output.png" "$images/"; done
}

draw_change() {
  awk '$1 == "vertex" && $4 > 27 { $4 += 12 } { print }' $occt/stl/bearing.stl >taller.stl
  rastr diff $occt/stl/bearing.stl taller.stl --size 280 -o change.png >/dev/null || [ $? = 1 ]
  store change.png change.png
}

# Follows the page as examples_test.cpp does, which then checks these pictures.
draw_tutorial() {
  local name
  awk '
    /^```/ && inside { printf "%s", end; inside = 0; next }
    /^```sh$/ { inside = 1; end = ""; next }
    /^```json / { inside = 1; print "cat >" $2 " <<\\END"; end = "END\n"; next }
    /^```jsonc add / { inside = 1; print "sed -i \\$d " $3 "; cat >>" $3 " <<\\END"; end = "}\nEND\n"; next }
    inside' "$project/docs/tutorial.md" | bash -e
  mkdir -p "$images/tutorial"
  for name in model scene lit labelled; do store "tutorial/$name.png" $name.png; done
  cp moving.gif "$images/tutorial/"
}

draw_thumbnails
draw_looks
draw_outputs
draw_change
draw_tutorial

#!/bin/bash
# inputs.sh BUILD FOLDER: writes the inputs of compare.sh that are not in scenes/, with the tools in the folder BUILD.
#   FOLDER/models   real models
#   FOLDER/small    small files that use most of each built-in reader. A few are damaged
#   FOLDER/scenes   a scene for each texture codec, and for each kind of sky file
set -euo pipefail

build=$(realpath "$1")
debian=/usr/share/assimp/models
rm -rf "$2"
mkdir -p "$2"/{models,small,scenes}
cd "$2"

"$build/tests/fuzz/fuzz_seeds" seeds
cp seeds/3mf/*.3mf seeds/{obj,stl,ply,off,gltf,amf,wrl,x3d,zip,gz}/* small

cp -r /usr/share/glmark2/models/bunny.obj $debian/{STL/sphereWithHole.stl,PLY/points.ply,OFF/Wuson.off} \
  $debian/{3MF/box.3mf,AMF/test8.amf,WRL/Wuson.wrl,X3D/HelloX3dTrademark.x3d} $debian/OBJ/{spider.{obj,mtl},*.jpg} \
  $debian/glTF2/{ClearCoat-glTF,BoxTextured-glTF-pbrSpecularGlossiness,textureTransform,draco,simple_skin} \
  $debian/glTF2/glTF-Sample-Models/AnimatedMorphCube-glTF models
gltfpack -i $debian/OBJ/WusonOBJ.obj -o models/meshopt.glb -cc >/dev/null 2>&1

convert $debian/OBJ/SpiderTex.jpg -resize 96x48! photo.png
for format in jpg hdr; do convert photo.png scenes/photo.$format; done
# Large enough that a small picture reads only its reduced levels.
convert photo.png -scale 2400x1200 -write scenes/large.png scenes/large.jpg
# AVIF is left out: the static programs can't read it.
cp seeds/{png,jpeg,webp,stb,psd,ktx2,dds,tiff,exr,radiance,pnm}/* scenes

cd scenes
for file in *; do
  echo '{"image": {"width": 96, "height": 96}, "objects": [{"mesh": "box", "material": {"texture": {"file": "'"$file"'"}}}]}' \
    >"texture-$file.json"
done
for file in photo.hdr piz.exr photo.jpg; do
  cat >"sky-$file.json" <<END
{
  "image": {"width": 96, "height": 64, "tone_map": "aces"},
  "lights": [{"type": "environment", "file": "$file", "rotation": 40, "background": true, "shadow": true}],
  "ground": {"shadow": 0.8},
  "objects": [{"mesh": "torus", "material": {"shading": "pbr", "metalness": 0.5, "roughness": 0.3}}]
}
END
done

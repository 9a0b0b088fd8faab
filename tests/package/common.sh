# shellcheck shell=bash disable=SC2034 # the variables are for the scripts that include this
# What the parts of check.sh share. Each runs in an empty folder, and takes the build folder as its argument.
set -euo pipefail

here=$(realpath "$(dirname "$0")")
build=$1
models=/usr/share/assimp/models
version=$("$build/rastr" --version | awk 'NR == 1 { print $2 }')
architecture=$(dpkg --print-architecture)
program_deb=$build/rastr_${version}_$architecture.deb
importers_deb=$build/rastr-importers_${version}_$architecture.deb
image=$build/rastr-$version-image-$architecture.tar

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

passed() {
  echo "$(basename "$0" .sh): $*"
}

# expect_failure STATUS TEXT COMMAND...
expect_failure() {
  local status=0 message
  message=$("${@:3}" 2>&1) || status=$?
  [[ $status == "$1" && $message == *"$2"* ]] || fail "expected status $1 and '$2', but got $status and: $message"
}

# write_models FOLDER: models that between them need each library of the program.
write_models() {
  mkdir -p "$1"
  cp $models/OBJ/{spider.obj,spider.mtl,SpiderTex.jpg,drkwood2.jpg,engineflare1.jpg,wal67ar_small.jpg,wal69ar_small.jpg} \
    $models/STL/Spider_binary.stl $models/3MF/box.3mf $models/glTF2/BoxTextured-glTF-Binary/BoxTextured.glb \
    $models/glTF2/draco/2CylinderEngine.{gltf,bin} "$1"
  gltfpack -i $models/OBJ/WusonOBJ.obj -o "$1/meshopt.glb" -cc >/dev/null 2>&1
}

# write_avif_scene FOLDER: FOLDER/avif.json has an AVIF texture.
write_avif_scene() {
  avifenc --speed 10 $models/glTF2/BoxTextured-glTF/CesiumLogoFlat.png "$1/logo.avif" >/dev/null
  echo '{"objects": [{"mesh": "box", "material": {"texture": {"file": "logo.avif"}}}]}' >"$1/avif.json"
}

# expect_notices FOLDER: it has the whole notice of the font and of each archive in the static program's link map, and
# each licence that a notice refers to.
expect_notices() {
  local file package licence
  local -a linked
  mapfile -t linked < <(grep -oE '/usr/[^ ()]*\.a\(' "$build/static/rastr.map" | tr -d '(' | sort -u | xargs realpath)
  [[ ${linked[*]} == */libc.a* ]] || fail "the link map does not list the C library"
  for file in "${linked[@]}" /usr/share/fonts/truetype/dejavu/DejaVuSans.ttf; do
    package=$(dpkg-query --search "$file" | cut -d: -f1)
    grep -q "$(md5sum <"/usr/share/doc/$package/copyright" | cut -d' ' -f1)" <(md5sum "$1"/*.txt) ||
      fail "$1 lacks the notice of $package, for $file"
  done
  while read -r licence; do
    [ ! -e "/usr/share/$licence" ] || cmp "/usr/share/$licence" "$1/$licence"
  done < <(grep -ohE 'common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]' "$1"/*.txt | sort -u)
  ! grep -E ' $' "$1/versions.txt" || fail "$1/versions.txt lacks those versions"
}

# unpack_image: makes the runtime bundle ./bundle. umoci checks each digest as it does so.
unpack_image() {
  mkdir layout
  tar --extract --file "$image" --directory layout
  umoci unpack --image "layout:localhost/rastr:$version" bundle
}

#!/bin/bash
# check.sh BUILD: runs the programs in the folder BUILD, which are built with ThreadSanitizer. Any race fails it.
set -euo pipefail

build=$(realpath "$1")
scenes=$(realpath "$(dirname "$0")/../../scenes")
rm -rf "$build/run"
mkdir -p "$build/run/inputs"
cd "$build/run"

# OpenMP's library is not instrumented. Its tool Archer reports its barriers and locks instead.
export TSAN_OPTIONS="halt_on_error=1 ignore_noninstrumented_modules=1" OMP_WAIT_POLICY=passive

# Before clang 18, ThreadSanitizer can't start where the kernel spreads addresses widely. A container may forbid
# turning that off.
fixed_addresses=(setarch -R)
"${fixed_addresses[@]}" true 2>/dev/null || fixed_addresses=()

render() {
  echo "rastr render $*"
  "${fixed_addresses[@]}" "$build/rastr" render --threads 4 --samples 1 --quiet "$@"
}

"${fixed_addresses[@]}" "$build/tests/threads_test" --gtest_brief=1

# Over 2048x2048 texels, so that it is paged. The camera is so near that it reads the largest level.
convert -size 2112x2000 pattern:hexagons PNG24:large.png
for turn in 0 5 10; do
  cat >inputs/floor-$turn.json <<END
{
  "camera": {"eye": [0, 0.01, 0.012], "target": [0, 0, 0], "projection": {"near": 0.001, "far": 10}},
  "objects": [
    {"mesh": "plane", "material": {"texture": {"file": "../large.png"}},
     "transform": [{"rotate": {"axis": [0, 1, 0], "angle": $turn}}]},
    {"mesh": {"file": "/usr/share/assimp/models/OBJ/spider.obj"}, "transform": [{"scale": 0.00003}]}
  ]
}
END
done
printf 'newmtl large\nmap_Kd large.png\n' >square.mtl
printf '%s\n' 'mtllib square.mtl' 'usemtl large' 'v '{'0 0','1 0','1 1','0 1'}' 0' 'vt '{'0 0','1 0','1 1','0 1'} \
  'f 1/1 2/2 3/3 4/4' >square.obj

# More inputs than threads. The floors share a model and a texture, and the other scenes take each path of the renderer.
render inputs "$scenes"/{blending,labelled-figure,outline,shadows,transparency}.json --size 96x72 -o batch
# One input for all the threads, whose bands need the same tiles. Then a bare model, which has a feedback pass.
render inputs/floor-0.json --size 128x128 -o floor.png
render square.obj --size 96x72 -o square.png
# Frames side by side, and in order into one file.
render "$scenes/bounce.json" --set /exposure=null --set /ground=null --frames 8 --size 64x48 -o bounce.gif
# Frames that share how much room their labels need.
render "$scenes/labelled-figure.json" --set '/keyframes={"/labels/0/size": [[0, 10], [1, 30]]}' --frames 6 --size 96x72 \
  -o labels.gif
echo "No races were found"

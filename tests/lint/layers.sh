#!/bin/sh
# layers.sh SRC: checks that each folder of SRC includes only itself and folders of lower layers.
set -eu

# One line for each folder that has subfolders, lowest layer first. Folders joined by a comma share a layer, and
# may not include each other. "." stands for the folder's own files.
layers='
src: math,platform image mesh,texture scene render formats importers,scene_file studio picture catalog,git,golden,shape diff batch cli
src/formats: text archive files model 3mf,amf,gltf,obj,off,ply,stl,x3d import .
src/importers: common assimp,occt
src/render: simd data camera plan visibility geometry raster,shade,merge bands effects .
'

cd "$1/.."
# shellcheck disable=SC2016 # the dollars are awk's
find src -name '*.cpp' -o -name '*.h' | sort | LAYERS=$layers xargs awk '
  function complain(cause) {
    printf "%s:%d: %s\n", FILENAME, FNR, cause
    failed = 1
  }
  # The part of a path that lies directly in the folder at `depth`.
  function child(path, count, depth) { return depth + 1 < count ? path[depth + 1] : "." }
  BEGIN {
    for (line = split(ENVIRON["LAYERS"], lines, "\n"); line > 0; --line) {
      if (split(lines[line], halves, ": ") != 2) continue
      ordered[halves[1]] = 1
      for (rank = split(halves[2], layer, " "); rank > 0; --rank)
        for (i = split(layer[rank], names, ","); i > 0; --i) rank_of[halves[1], names[i]] = rank
    }
  }
  FNR == 1 {
    own_count = split(FILENAME, own, "/")
    folder = "src"
    for (depth = 1; depth < own_count; folder = folder "/" own[++depth]) {
      name = child(own, own_count, depth)
      if (folder in ordered && !((folder, name) in rank_of))
        complain(folder "/" name " has no place among the layers")
    }
  }
  /^ *# *include *"/ {
    split($0, quoted, "\"")
    other_count = split("src/" quoted[2], other, "/")
    if (!(("src", other[2]) in rank_of) || quoted[2] ~ /\.\./) {
      complain(quoted[2] " is not a path from src/")
      next
    }
    folder = "src"
    for (depth = 1; depth < own_count; folder = folder "/" own[++depth]) {
      from = child(own, own_count, depth)
      to = child(other, other_count, depth)
      if (from == to) continue
      if (folder in ordered && (folder, from) in rank_of && rank_of[folder, to] >= rank_of[folder, from])
        complain(folder "/" from " may not include " quoted[2])
      break
    }
  }
  END { exit failed }'

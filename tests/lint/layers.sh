#!/bin/sh
# layers.sh SRC: checks that each folder of SRC includes only itself and folders of lower layers.
set -eu

# Lowest first. Folders joined by a comma share a layer, and may not include each other.
layers='math,platform image mesh,texture scene render formats studio batch,golden cli'

cd "$1"
# shellcheck disable=SC2016 # the dollars are awk's
find . -name '*.cpp' -o -name '*.h' | sort | xargs awk -v layers="$layers" '
  function complain(cause) {
    printf "src/%s:%d: %s\n", substr(FILENAME, 3), FNR, cause
    failed = 1
  }
  BEGIN {
    for (rank = split(layers, layer, " "); rank > 0; --rank)
      for (i = split(layer[rank], names, ","); i > 0; --i) rank_of[names[i]] = rank
  }
  FNR == 1 {
    split(FILENAME, path, "/")
    folder = path[2]
    if (!(folder in rank_of)) complain(folder " has no place among the layers")
  }
  /^ *# *include *"/ && folder in rank_of {
    split($0, quoted, "\"")
    split(quoted[2], path, "/")
    if (!(path[1] in rank_of) || quoted[2] ~ /\.\./) complain(quoted[2] " is not a path from src/")
    else if (path[1] != folder && rank_of[path[1]] >= rank_of[folder])
      complain(folder "/ may not include " quoted[2])
  }
  END { exit failed }'

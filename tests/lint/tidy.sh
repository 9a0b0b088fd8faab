#!/bin/bash
# tidy.sh BUILD JOBS: runs clang-tidy on every C++ file, with the compile commands in the folder BUILD.
#
# Nearly all of clang-tidy's time goes into library headers, so the files of a folder are checked joined end to
# end. A group that fails, be it only because two files have a private name in common, is halved and checked
# again. So whatever is reported comes from one real file, checked alone.
set -euo pipefail

export build=$1
jobs=$2
group_size=16

tidy() {
  clang-tidy --quiet -p "$build" --config-file=.clang-tidy --extra-arg=-fno-caret-diagnostics "$@"
}

check_group() {
  if (($# == 1)); then
    tidy "$1"
    return
  fi
  # clang-tidy gives an unknown file the compile command of the known one with the nearest name.
  local joined=$build/joined/$1 half=$(($# / 2)) status=0
  mkdir -p "$(dirname "$joined")"
  cat "$@" >"$joined"
  tidy "$joined" >/dev/null 2>&1 && return
  check_group "${@:1:half}" || status=1
  check_group "${@:half+1}" || status=1
  return $status
}
export -f tidy check_group

# A kernel has a compile command for each instruction set. Keep one: AVX2's, where there is such a build.
if grep -q RASTR_SIMD_AVX2 "$build/compile_commands.json"; then
  sed -i -E '/"command":.*RASTR_SIMD_(BASELINE|AVX3)/ { n; s/\.simd\.cpp/.unchecked/ }' "$build/compile_commands.json"
fi

# One group a line. Kernels are grouped apart from the rest of their folder, as their flags differ. So is each
# importer.
find src tests -name '*.cpp' |
  awk '{ split($0, path, "/"); print path[1] "/" path[2] (/^src\/importers/ ? path[3] : "") (/\.simd\.cpp$/ ? ".simd" : ""), $0 }' | LC_ALL=C sort |
  awk -v most=$group_size '
    NR > 1 && ($1 != group || count == most) { print ""; count = 0 }
    { printf "%s%s", count++ ? " " : "", $2; group = $1 }
    END { print "" }' |
  xargs --max-procs="$jobs" --max-lines=1 bash -c 'check_group "$@"' check_group

#!/bin/bash
# run.sh BUILD SECONDS [FORMAT...]: runs each fuzzer in turn, or only those named. The inputs that they have
# learnt from stay in BUILD/corpus for the next run; those that fail go to BUILD/findings.
set -euo pipefail

build=$1
seconds=$2
shift 2
(($#)) || set -- scene obj stl ply off gltf 3mf amf wrl x3d zip gz png ktx2 dds tiff exr radiance avif pnm font frames

"$build/tests/fuzz/fuzz_seeds" "$build/corpus"
mkdir -p "$build/findings"
status=0
for format; do
  log=$build/$format.log
  mkdir -p "$build/corpus/$format"
  if "$build/tests/fuzz/fuzz_$format" -max_total_time="$seconds" -max_len=16384 -timeout=25 \
    -artifact_prefix="$build/findings/$format-" "$build/corpus/$format" 2>"$log"; then
    echo "$format: $(tail -n 1 "$log")"
  else
    echo "$format: FAILED; see $log"
    status=1
  fi
done
exit $status

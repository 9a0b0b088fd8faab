#!/bin/bash
# run.sh BUILD SECONDS [TARGET...]: runs each fuzz target in turn, or only those named. The inputs that they have
# learnt from stay in BUILD/corpus for the next run; those that fail go to BUILD/findings.
set -euo pipefail

build=$1
seconds=$2
shift 2

"$build/tests/fuzz/fuzz_seeds" "$build/corpus"
(($#)) || set -- "$build"/corpus/*
mkdir -p "$build/findings"
status=0
for target in "${@##*/}"; do
  log=$build/$target.log
  if "$build/tests/fuzz/fuzz" --target="$target" -max_total_time="$seconds" -max_len=16384 -timeout=25 \
    -artifact_prefix="$build/findings/$target-" "$build/corpus/$target" 2>"$log"; then
    echo "$target: $(tail -n 1 "$log")"
  else
    echo "$target: FAILED; see $log"
    status=1
  fi
done
exit $status

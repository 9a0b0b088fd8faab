#!/bin/sh
# type_names.sh FOLDER...: checks that no two files define a type of one name in one namespace. The linker
# would give both the same constructors and destructor, without a word.
set -eu

# shellcheck disable=SC2016 # the dollars are awk's
find "$@" -name '*.cpp' -o -name '*.h' | sort | xargs awk '
  FNR == 1 { depth = 0 }
  /^namespace .*\{/ { scope[depth + 1] = scope[depth] $2 "::"; ++depth }
  /^\}  \/\/ namespace/ { --depth }
  /^(struct|class|enum class) [A-Za-z0-9]+ [^;]*\{/ && scope[depth] !~ /\{/ {
    name = scope[depth] ($1 == "enum" ? $3 : $2)
    if (name in file_of) {
      printf "%s:%d: %s is also defined in %s\n", FILENAME, FNR, name, file_of[name]
      failed = 1
    }
    file_of[name] = FILENAME
  }
  END { exit failed }'

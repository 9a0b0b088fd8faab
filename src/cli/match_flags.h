#pragma once

#include "cli/command.h"
#include "golden/compare.h"

namespace rastr {

// What check and diff share: --tolerance, --max-pixels, --exact and more.
FlagGroup match_flags();

// Returns `rules`, overridden by the flags that were given.
MatchRules read_match_rules(const Arguments& arguments, MatchRules rules = {});

}  // namespace rastr

#pragma once

#include "cli/command.h"
#include "golden/compare.h"

namespace rastr {

// What check and diff share: --tolerance, --max-pixels, --exact and more.
FlagGroup match_flags();

// `rules`, with what the flags say in place of what they did.
MatchRules read_match_rules(const Arguments& arguments, MatchRules rules = {});

}  // namespace rastr

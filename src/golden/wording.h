#pragma once

#include <string>
#include <vector>

#include "golden/changed_objects.h"
#include "golden/compare.h"

namespace rastr {

// How many pixels differ, by how much and where, and how that stands against the rules.
std::string describe_comparison(const ImageComparison& comparison, const MatchRules& rules);

// Such as: "teapot" (310 px), the background (12 px)
std::string describe_objects(const std::vector<ChangedObject>& objects);

// All the metrics, on one line.
std::string comparison_json(const ImageComparison& comparison, const MatchRules& rules);

}  // namespace rastr

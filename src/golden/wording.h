#pragma once

#include <string>
#include <vector>

#include "golden/changed_objects.h"
#include "golden/compare.h"
#include "math/bounds.h"

namespace rastr {

// How many pixels differ, by how much and where, and how that stands against the rules.
std::string describe_comparison(const ImageComparison& comparison, const MatchRules& rules);

// The first few, with commas between, and how many more there are.
std::string short_list(const std::vector<std::string>& items);

// Such as "(1, 0.25, 0)". A coordinate within `noise` of 0 is written as 0.
std::string vector_text(DVec3 vector, double noise);

// Such as "20 x 10 x 2.5".
std::string extent_text(DVec3 size);

// As a JSON list. A coordinate that is not finite is null.
std::string json_point(DVec3 point);

// {"min": [...], "max": [...]}, or null for an empty box.
std::string json_bounds(const Bounds& bounds);

// Such as: "teapot" (310 px), the background (12 px)
std::string describe_objects(const std::vector<ChangedObject>& objects);

// All the metrics, on one line.
std::string comparison_json(const ImageComparison& comparison, const MatchRules& rules);

}  // namespace rastr

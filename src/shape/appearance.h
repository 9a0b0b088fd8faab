#pragma once

#include <string>
#include <vector>

#include "shape/comparison.h"

namespace rastr::shape {

// Compares colours, texture coordinates and materials wherever the two surfaces coincide, and materials of
// one name wherever they lie. Sets each side's `recolored`, and returns a sorted phrase for each change.
std::vector<std::string> compare_appearance(ComparedModel& before, ComparedModel& after, double tolerance);

}  // namespace rastr::shape

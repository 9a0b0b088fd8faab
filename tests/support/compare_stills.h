#pragma once

#include "golden/compare.h"

namespace rastr {

inline ImageComparison compare_images(const Image& expected, const Image& actual, const MatchRules& rules) {
  return compare_images(ImageFrame{expected}, ImageFrame{actual}, rules);
}

}  // namespace rastr

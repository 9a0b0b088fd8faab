#pragma once

#include <gmock/gmock.h>

#include <string>

#include "math/vectors.h"
#include "platform/number_text.h"

namespace rastr::testing {

// An OBJ object with outward faces. Its indices are relative, so several can be joined.
inline std::string obj_box(const std::string& name, DVec3 low, DVec3 high) {
  std::string text = "o " + name + "\n";
  for (int i = 0; i < 8; ++i) {
    text += "v";
    for (int axis = 0; axis < 3; ++axis)
      text += " " + shortest_text((i >> axis & 1) != 0 ? high[axis] : low[axis]);
    text += "\n";
  }
  return text + "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n";
}

template <class... Texts>
auto has_all(const Texts&... texts) {
  return ::testing::AllOf(::testing::HasSubstr(texts)...);
}

}  // namespace rastr::testing

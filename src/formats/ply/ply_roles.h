#pragma once

#include <array>
#include <vector>

#include "formats/ply/ply_header.h"

namespace rastr {

// What a property is used for. The values up to `texture` are single numbers.
enum class PlyRole {
  x,
  y,
  z,
  nx,
  ny,
  nz,
  u,
  v,
  red,
  green,
  blue,
  alpha,
  opacity,  // of a Gaussian splat, as a logit
  start,
  end,
  texture,
  corners,
  corner_uvs,
  none
};

struct PlyField {
  PlyProperty property;
  PlyRole role = PlyRole::none;
  double scale = 1;  // with `offset`, brings a colour to the range 0 to 1
  double offset = 0;
};

// An element's properties, each with its role. No role is given twice.
struct PlyLayout {
  std::vector<PlyField> fields;
  bool is_splat = false;
  std::array<bool, static_cast<size_t>(PlyRole::none) + 1> present{};

  explicit PlyLayout(const PlyElement& element);
  bool has(PlyRole role) const { return present[static_cast<size_t>(role)]; }
  bool has_color() const { return has(PlyRole::red) && has(PlyRole::green) && has(PlyRole::blue); }
};

}  // namespace rastr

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
class PlyLayout {
 public:
  explicit PlyLayout(const PlyElement& element);

  const std::vector<PlyField>& fields() const { return fields_; }
  bool is_splat() const { return is_splat_; }
  bool has(PlyRole role) const { return present_[static_cast<size_t>(role)]; }

 private:
  std::vector<PlyField> fields_;
  bool is_splat_ = false;
  std::array<bool, static_cast<size_t>(PlyRole::none) + 1> present_{};
};

}  // namespace rastr

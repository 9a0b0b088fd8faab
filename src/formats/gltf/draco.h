#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "formats/gltf/accessor.h"

namespace rastr::gltf {

struct DracoAttribute {
  std::string name;
  int id;
  Component component;  // its accessor's
  bool normalized;
};

struct DracoMesh {
  Buffer<uint32_t> indices;  // of triangles; empty for a point cloud
  std::map<std::string, Accessor> attributes;
};

// `max_elements` is the largest count of the primitive's accessors. Data that claims far more is refused.
DracoMesh decode_draco(std::string_view bytes, const std::vector<DracoAttribute>& wanted,
                       size_t max_elements);

}  // namespace rastr::gltf

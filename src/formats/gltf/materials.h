#pragma once

#include <array>
#include <map>
#include <set>
#include <string>

#include "formats/files/load_context.h"
#include "formats/gltf/json.h"
#include "formats/gltf/storage.h"
#include "scene/material.h"

namespace rastr::gltf {

struct Surface {
  MaterialPtr material;
  std::array<int, 2> uv_sets{0, 1};  // the TEXCOORD_n that it wants as a mesh's first and second
  bool uses_tangents = false;
};

// Reads the materials with these indices, which are in range, and only the images that they use.
std::map<int, Surface> read_materials(Value root, const std::set<int>& wanted, Storage& storage,
                                      const std::string& path, LoadContext context);

}  // namespace rastr::gltf

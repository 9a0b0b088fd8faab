#pragma once

#include <string>
#include <vector>

#include "bench/inputs/maps.h"

namespace rastr::bench {

// One of Debian's meshes with a metallic-roughness material, as a GLB file.
struct TexturedModel {
  std::string name;
  std::string mesh;  // a path
  int map_count;     // the first so many of MapKind
  MapRecipe maps;
  bool turned = false;  // by 90 degrees about x, which stands the mesh upright

  // Makes the file unless it is cached.
  std::string path() const;
  // Such as "cat, 3 JPEG maps of 2048".
  std::string description() const;
};

// With one to five maps of 2048 pixels.
std::vector<TexturedModel> usual_textured_models();

// With one JPEG of 16384 pixels, and with five of 8192.
std::vector<TexturedModel> huge_textured_models();

// The path of a 1920x1080 scene that one of the usual models fills.
std::string pbr_scene();

}  // namespace rastr::bench

#pragma once

#include <array>
#include <bitset>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "scene/material.h"

namespace rastr::shape {

// Channels that are nearer than this are the same colour, as for images.
inline constexpr float color_tolerance = 2.5F / 255;

// Where two images differ, on a coarse grid whose first row is at v = 0.
struct ChangedTiles {
  static constexpr int side = 64;
  std::bitset<size_t{side} * side> tiles;

  // Whether a box of texture coordinates touches one. It repeats beyond 0 and 1.
  bool any_under(DVec2 low, DVec2 high) const;
};

// How two materials differ, apart from their base colours, which vertices may tint.
struct MaterialChange {
  std::vector<std::string> phrases;
  std::optional<ChangedTiles> texture;                     // when the base colour's texture has other pixels
  std::vector<std::array<const Texture*, 2>> common_maps;  // before and after, for each kind that both have
};

// Remembers its answers, since many triangles share a material and many materials an image. Threads may share
// it.
class MaterialComparer {
 public:
  // Null stands for a piece that has none.
  const MaterialChange& compare(const Material* before, const Material* after);

 private:
  MaterialChange find_change(const Material& before, const Material& after, bool compares_factors);
  const ChangedTiles& compare_bitmaps(const Bitmap* before, const Bitmap* after);

  std::mutex mutex_;
  std::map<std::pair<const Material*, const Material*>, MaterialChange> materials_;
  std::map<std::pair<const Bitmap*, const Bitmap*>, ChangedTiles> bitmaps_;
};

// The maps that a material has, each with a name for messages. The base colour's comes first.
std::vector<std::pair<std::string, const Texture*>> maps_of(const Material& material);

// Its numbers and further colours, each with a name. They depend on its shading.
std::vector<std::pair<std::string, std::string>> factors_of(const Material& material);

}  // namespace rastr::shape

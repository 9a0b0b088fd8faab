#pragma once

#include <string>

namespace rastr::bench {

// In the order of glTF's slots. Occlusion also lies in the red channel of the metallic-roughness map.
enum class MapKind { base_color, normal, metallic_roughness, emissive, occlusion };
enum class MapFormat { png, jpeg };

// A material: a photograph of wood, stone or cloth, with patches of smooth brass.
struct MapRecipe {
  std::string photograph;  // a path
  double magnification;    // texels to one of its pixels, which sets how well the maps compress
  int size;                // of each square map
  MapFormat format;
};

// One of the material's maps, as libpng writes it by default, or libjpeg at quality 90.
std::string make_map_file(const MapRecipe& recipe, MapKind kind);

}  // namespace rastr::bench

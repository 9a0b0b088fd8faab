#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <tuple>

#include "formats/files/model_file.h"
#include "scene/label.h"
#include "scene/light.h"
#include "scene/strays/strays.h"
#include "texture/bitmap.h"

namespace rastr::scene_format {

// What reading a scene loads or builds, and reading it at another time can use again.
struct LoadedAssets {
  // By path, crease angle and selection.
  std::map<std::tuple<std::string, double, ModelSelection>, ModelPtr> models;
  std::map<std::tuple<size_t, int, double>, ModelPtr> shapes;  // by shape, segments and crease angle
  std::map<ModelPtr, TrimmedModel> trimmed_models;
  std::map<std::string, BitmapPtr> images;                   // by path
  std::map<std::string, std::shared_ptr<const Sky>> skies;   // by path
  std::map<std::string, std::shared_ptr<const Font>> fonts;  // by path

  // What is written out in the file, by its offset there.
  std::map<uint32_t, ModelPtr> inline_meshes;
  std::map<uint32_t, BitmapPtr> inline_images;
  std::set<uint32_t> keyframed;  // the offsets of the values that keyframes reach into, which are not kept

  bool is_first_reading = true;
  bool poses_models = false;
  bool has_texture_frames = false;
};

}  // namespace rastr::scene_format

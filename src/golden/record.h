#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "golden/changed_objects.h"
#include "math/bounds.h"
#include "platform/limits.h"
#include "scene/model.h"

namespace rastr {

// What a bare model's picture can't show, since the camera is fitted to it: its size, position and part
// names.
struct ModelRecord {
  Bounds bounds;
  std::vector<std::string> parts{};  // the names, sorted
};

// What is stored with a golden image besides its pixels. It lies in a private chunk of the PNG file, so that
// the two are always copied, committed and removed together.
struct GoldenRecord {
  std::optional<ModelRecord> model{};
  std::vector<std::string> objects{};  // as in ObjectMap
  std::string ids_png{};

  void set_objects(const ObjectMap& map);
  // Empty if there is none, or it can't be read.
  ObjectMap object_map(const Limit& pixels) const;
};

ModelRecord record_model(const Model& model);

// `png` is a whole file from rastr's encoder.
std::string with_record(std::string png, const GoldenRecord& record);

// Empty for a file that has none. Throws an Error for one that is damaged.
GoldenRecord read_record(std::string_view file);

// How the size or position differs by more than float rounding. Empty if it does not.
std::string describe_bounds_change(const Bounds& stored, const Bounds& actual);

// Such as: the part "wheel" was removed. Empty if none was.
std::string describe_removed_parts(const ModelRecord& stored, const ModelRecord& actual);

}  // namespace rastr

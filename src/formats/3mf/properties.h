#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "formats/3mf/model_part.h"
#include "formats/files/load_context.h"
#include "scene/material.h"
#include "texture/bitmap.h"

namespace rastr::threemf {

// What the triangles of one mesh of ours have in common.
struct Finish {
  bool colored = false;
  bool translucent = false;
  uint32_t texture = no_id;
  uint32_t backing = no_id;  // the colour that shows through the texture, as 0xRRGGBB

  auto operator<=>(const Finish&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is implicit
};

// How a triangle's corner looks.
struct Paint {
  Finish finish;
  Color color{1};  // multiplies the texture
  Vec2 uv{0};
};

// Empty when the group, or its entry, does not exist.
std::optional<Paint> paint_of(const ModelPart& part, uint32_t group, uint32_t index);

// Makes materials, and decodes each texture when it is first needed.
class MaterialMaker {
 public:
  MaterialMaker(Archive& archive, const std::string& path, LoadContext& context)
      : archive_(archive), path_(path), context_(context) {}

  // Null for triangles that have no colour, or no more than the mesh's vertex colours.
  MaterialPtr material(const ModelPart& part, const Finish& finish, std::optional<Color> uniform_color);

 private:
  struct Decoded {
    BitmapPtr bitmap;
    bool opaque = true;
    std::map<uint32_t, BitmapPtr> backed;
  };

  Decoded& decode(const std::string& name);
  TexturePtr texture(const TextureFile& file, uint32_t backing);

  Archive& archive_;
  const std::string& path_;
  LoadContext& context_;
  std::map<const Entry*, Decoded> decoded_;
};

}  // namespace rastr::threemf

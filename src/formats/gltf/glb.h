#pragma once

#include <optional>
#include <string_view>

namespace rastr::gltf {

inline constexpr std::string_view glb_magic = "glTF";

struct Chunks {
  std::string_view json;
  std::optional<std::string_view> binary{};
};

// The chunks of a GLB file. Any other file is all JSON.
Chunks split_chunks(std::string_view bytes);

[[noreturn]] void refuse_version(std::string_view version);

}  // namespace rastr::gltf

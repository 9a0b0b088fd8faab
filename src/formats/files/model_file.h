#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "formats/files/load_context.h"
#include "scene/model.h"

namespace rastr {

inline constexpr size_t all_plates = 0;
inline constexpr size_t max_plates = 1'000'000;

// Which part of a file to read.
struct ModelSelection {
  size_t plate = 1;                      // of a slicer's project. Any other model is one plate
  std::string entry{};                   // a model in a zip archive; empty for all of them
  std::optional<std::string> variant{};  // the name or index of a set of materials

  auto operator<=>(const ModelSelection&) const =
      default;  // NOLINT(modernize-use-nullptr): the 0 is implicit
};

struct ModelFile {
  std::string path;  // names it in errors, and anchors its references
  std::string_view bytes;
  double crease_degrees = usual_crease_degrees;
  ModelSelection selection{};
};

}  // namespace rastr

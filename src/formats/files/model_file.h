#pragma once

#include <string>
#include <string_view>

#include "formats/files/load_context.h"
#include "scene/model.h"

namespace rastr {

struct ModelFile {
  std::string path;  // names it in errors, and anchors its references
  std::string_view bytes;
  double crease_degrees = usual_crease_degrees;
};

}  // namespace rastr

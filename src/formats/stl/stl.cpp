#include "formats/stl/stl.h"

#include "formats/stl/binary_stl.h"
#include "formats/stl/text_stl.h"

namespace rastr {

bool is_stl(std::string_view bytes) {
  return has_binary_stl_size(bytes, bytes.size() / 2) || starts_as_text_stl(bytes);
}

Model read_stl(const ModelFile& file, LoadContext& context) {
  // Many a binary header begins with "solid" too.
  const bool is_text = !has_binary_stl_size(file.bytes, 0) && starts_as_text_stl(file.bytes);
  Model model = is_text ? read_text_stl(file, context) : read_binary_stl(file, context);
  model.up = Axis::z;
  return model;
}

}  // namespace rastr

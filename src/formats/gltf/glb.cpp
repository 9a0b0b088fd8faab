#include "formats/gltf/glb.h"

#include <cstdint>
#include <string>

#include "platform/error.h"
#include "platform/unaligned.h"

namespace rastr::gltf {
namespace {

std::string_view take_bytes(std::string_view& rest, size_t size) {
  if (rest.size() < size) throw Error("the file is cut off: a GLB chunk runs past its end");
  const std::string_view taken = rest.substr(0, size);
  rest.remove_prefix(size);
  return taken;
}

uint32_t take_word(std::string_view& rest) {
  return load_unaligned<uint32_t>(take_bytes(rest, sizeof(uint32_t)).data());
}

}  // namespace

Chunks split_chunks(std::string_view bytes) {
  if (!bytes.starts_with(glb_magic)) return {bytes};
  std::string_view rest = bytes.substr(glb_magic.size());
  if (const uint32_t version = take_word(rest); version != 2) refuse_version(std::to_string(version) + ".0");
  const uint32_t file_size = take_word(rest);

  const uint32_t json_size = take_word(rest);
  if (take_bytes(rest, 4) != "JSON") throw Error("the first chunk of the GLB file is not JSON");
  Chunks chunks{take_bytes(rest, json_size)};
  while (chunks.json.ends_with('\0')) chunks.json.remove_suffix(1);  // padding, which should be spaces

  while (!chunks.binary && bytes.size() - rest.size() < file_size) {
    const uint32_t size = take_word(rest);
    const bool is_binary = take_bytes(rest, 4).starts_with("BIN");
    const std::string_view content = take_bytes(rest, size);
    if (is_binary) chunks.binary = content;
  }
  return chunks;
}

void refuse_version(std::string_view version) {
  throw Error("this is glTF " + std::string(version.substr(0, 16)) +
              ", and only glTF 2 is read; export or convert it to 2.0");
}

}  // namespace rastr::gltf

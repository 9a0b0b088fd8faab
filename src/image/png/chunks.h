#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "image/png/format.h"

namespace rastr::png {

struct Chunk {
  std::string_view type;
  std::string_view content;
  std::string_view whole;  // with its length, type and checksum
};

// Walks the chunks of a PNG file. It gives none for another kind of file, and stops where one is cut short.
class ChunkReader {
 public:
  explicit ChunkReader(std::string_view file)
      : rest_(file.starts_with(signature) ? file.substr(signature.size()) : "") {}

  std::optional<Chunk> next();

 private:
  std::string_view rest_;
};

std::string big_endian(uint32_t value, int bytes = 4);

// A chunk as a file holds it, with its length and checksum.
void append_chunk(std::string& file, std::string_view type, std::string_view content);
std::string make_chunk(std::string_view type, std::string_view content);

}  // namespace rastr::png

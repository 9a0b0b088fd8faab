#include "image/png/chunks.h"

#include <libdeflate.h>

namespace rastr::png {

std::optional<Chunk> ChunkReader::next() {
  constexpr size_t framing = 12;
  if (rest_.size() < framing) return std::nullopt;
  const uint32_t size = __builtin_bswap32(load_unaligned<uint32_t>(rest_.data()));
  if (size > rest_.size() - framing) return std::nullopt;
  const Chunk chunk{rest_.substr(4, 4), rest_.substr(8, size), rest_.substr(0, framing + size)};
  rest_.remove_prefix(chunk.whole.size());
  return chunk;
}

std::string big_endian(uint32_t value, int bytes) {
  std::string text;
  while (bytes-- > 0) text += static_cast<char>(value >> (8 * bytes));
  return text;
}

void append_chunk(std::string& file, std::string_view type, std::string_view content) {
  file += big_endian(content.size());
  const size_t start = file.size();
  file.append(type).append(content);
  file += big_endian(libdeflate_crc32(0, &file[start], file.size() - start));
}

std::string make_chunk(std::string_view type, std::string_view content) {
  std::string chunk;
  append_chunk(chunk, type, content);
  return chunk;
}

}  // namespace rastr::png

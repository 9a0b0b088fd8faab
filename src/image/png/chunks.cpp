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

std::string make_chunk(std::string_view type, std::string_view content) {
  std::string chunk;
  const auto append_number = [&](uint32_t number) {
    for (int shift = 24; shift >= 0; shift -= 8) chunk += static_cast<char>(number >> shift);
  };
  append_number(content.size());
  chunk.append(type).append(content);
  append_number(libdeflate_crc32(0, &chunk[4], chunk.size() - 4));
  return chunk;
}

}  // namespace rastr::png

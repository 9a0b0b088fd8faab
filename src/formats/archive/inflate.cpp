#include "formats/archive/inflate.h"

#include <libdeflate.h>
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>
#include <vector>

#include "platform/error.h"
#include "platform/unaligned.h"

namespace rastr {
namespace {

// For a file whose size is not known beforehand, which libdeflate can't read. It may have several members.
std::string gunzip_in_chunks(std::string_view bytes, const DecompressionBudget& budget) {
  constexpr uInt chunk_bytes = 256 << 10;
  constexpr size_t max_at_once = size_t{1} << 30;  // zlib counts in 32 bits
  z_stream stream{};
  if (inflateInit2(&stream, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_streamp)> ender(&stream, inflateEnd);
  std::vector<char> chunk(chunk_bytes);
  std::string content;
  for (std::string_view unread = bytes;;) {
    const auto offered = static_cast<uInt>(std::min(unread.size(), max_at_once));
    stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(unread.data()));
    stream.avail_in = offered;
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk_bytes;
    const int status = inflate(&stream, Z_NO_FLUSH);
    unread.remove_prefix(offered - stream.avail_in);
    content.append(chunk.data(), chunk_bytes - stream.avail_out);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_BUF_ERROR) throw Error("the file is cut off: its compressed data ends early");
    if (status != Z_OK && status != Z_STREAM_END) throw Error("the compressed data is damaged");
    budget.check(content.size(), bytes.size());
    if (status != Z_STREAM_END) continue;
    // Another member may follow. Anything else is padding.
    if (!is_gzip(unread)) return content;
    inflateReset(&stream);
  }
}

}  // namespace

bool inflate_whole(std::string_view compressed, Framing framing, std::span<char> out) {
  const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> decompressor(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!decompressor) throw std::bad_alloc();
  const auto decompress =
      framing == Framing::raw ? libdeflate_deflate_decompress_ex : libdeflate_gzip_decompress_ex;
  size_t used = 0;
  const libdeflate_result result = decompress(decompressor.get(), compressed.data(), compressed.size(),
                                              out.data(), out.size(), &used, nullptr);
  return result == LIBDEFLATE_SUCCESS && (framing == Framing::raw || used == compressed.size());
}

uint32_t update_crc32(uint32_t crc, std::string_view bytes) {
  return bytes.empty() ? crc : libdeflate_crc32(crc, bytes.data(), bytes.size());
}

bool is_gzip(std::string_view bytes) {
  return bytes.starts_with("\x1f\x8b\x08") || bytes == "\x1f\x8b";
}

std::string gunzip(std::string_view bytes, DecompressionBudget& budget) {
  // The last four bytes give the size, unless the file is cut off, padded, or has several members.
  constexpr uint64_t max_trusted_ratio = 16;
  const uint64_t stated = bytes.size() < 4 ? 0 : load_unaligned<uint32_t>(&bytes[bytes.size() - 4]);
  std::string content(stated <= std::min(max_trusted_ratio * bytes.size(), budget.limit().max) ? stated : 0,
                      '\0');
  if (content.empty() || !inflate_whole(bytes, Framing::gzip, content))
    content = gunzip_in_chunks(bytes, budget);
  budget.spend(content.size(), bytes.size());
  return content;
}

}  // namespace rastr

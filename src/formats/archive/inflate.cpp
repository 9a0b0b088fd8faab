#include "formats/archive/inflate.h"

#include <libdeflate.h>

#include <algorithm>
#include <memory>
#include <new>

#include "platform/deflate_reader.h"
#include "platform/error.h"
#include "platform/unaligned.h"

namespace rastr {
namespace {

// A little-endian field of a gzip member's header or trailer.
uint32_t take_field(DeflateReader& member, int bytes) {
  uint32_t field = 0;
  for (int i = 0; i < bytes; ++i) field |= uint32_t{member.take_wrapper_byte()} << 8 * i;
  return field;
}

void require_intact(bool is_intact) {
  if (!is_intact) throw Error("the compressed data is damaged");
}

// RFC 1952, section 2.3. `member` reads `bytes`.
void skip_gzip_header(DeflateReader& member, std::string_view bytes) {
  enum Flag : uint8_t { header_crc = 2, extra = 4, name = 8, comment = 16, reserved = 0xe0 };
  const uint32_t flags = take_field(member, 4) >> 24;
  require_intact((flags & reserved) == 0);
  const auto skip = [&](uint32_t count) {
    while (count-- > 0) member.take_wrapper_byte();
  };
  skip(6);
  if ((flags & extra) != 0) skip(take_field(member, 2));
  for (const Flag text : {name, comment}) {
    while ((flags & text) != 0 && member.take_wrapper_byte() != 0) continue;
  }
  const uint32_t crc = update_crc32(0, bytes.substr(0, member.bytes_taken()));
  if ((flags & header_crc) != 0) require_intact(take_field(member, 2) == (crc & 0xffff));
}

// For a file whose size is not known beforehand, which libdeflate can't read. It may have several members,
// and anything else after them is padding.
std::string gunzip_in_chunks(std::string_view bytes, const DecompressionBudget& budget) {
  std::string chunk(size_t{256} << 10, '\0');
  std::string content;
  for (std::string_view unread = bytes; is_gzip(unread);) {
    DeflateReader member(unread);
    skip_gzip_header(member, unread);
    const size_t start = content.size();
    while (const size_t size = member.read(chunk))
      budget.check(content.append(chunk, 0, size).size(), bytes.size());
    require_intact(take_field(member, 4) == update_crc32(0, std::string_view(content).substr(start)));
    require_intact(take_field(member, 4) == static_cast<uint32_t>(content.size() - start));
    unread.remove_prefix(member.bytes_taken());
  }
  return content;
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

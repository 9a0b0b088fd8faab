#include "formats/archive/inflate.h"

#include <libdeflate.h>
#include <zlib.h>

#include <algorithm>
#include <new>

#include "platform/error.h"
#include "platform/unaligned.h"

namespace rastr {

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

Inflater::Inflater(std::string_view compressed, Framing framing)
    : unread_(compressed), framing_(framing), stream_(std::make_unique<z_stream>()) {
  if (inflateInit2(stream_.get(), framing == Framing::raw ? -MAX_WBITS : MAX_WBITS + 16) != Z_OK)
    throw std::bad_alloc();
}

Inflater::~Inflater() {
  inflateEnd(stream_.get());
}

size_t Inflater::read(std::span<char> out) {
  constexpr size_t most_at_once = size_t{1} << 30;  // zlib counts in 32 bits
  const auto room = static_cast<uInt>(std::min(out.size(), most_at_once));
  stream_->next_out = reinterpret_cast<Bytef*>(out.data());
  stream_->avail_out = room;
  while (!ended_ && stream_->avail_out == room) {
    const auto offered = static_cast<uInt>(std::min(unread_.size(), most_at_once));
    stream_->next_in = reinterpret_cast<Bytef*>(const_cast<char*>(unread_.data()));
    stream_->avail_in = offered;
    const int status = inflate(stream_.get(), Z_NO_FLUSH);
    unread_.remove_prefix(offered - stream_->avail_in);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_BUF_ERROR) throw Error("the file is cut off: its compressed data ends early");
    if (status != Z_OK && status != Z_STREAM_END) throw Error("the compressed data is damaged");
    if (status != Z_STREAM_END) continue;
    // Another gzip member may follow. Anything else is padding.
    ended_ = framing_ == Framing::raw || !is_gzip(unread_);
    if (!ended_) inflateReset(stream_.get());
  }
  return room - stream_->avail_out;
}

uint32_t update_crc32(uint32_t crc, std::string_view bytes) {
  return bytes.empty() ? crc : libdeflate_crc32(crc, bytes.data(), bytes.size());
}

bool is_gzip(std::string_view bytes) {
  return bytes.starts_with("\x1f\x8b\x08") || bytes == "\x1f\x8b";
}

std::string gunzip(std::string_view bytes, DecompressionBudget& budget) {
  // The last four bytes give the size, unless the file is cut off, padded, or has several members.
  constexpr uint64_t most_trusted_ratio = 16;
  const uint64_t stated = bytes.size() < 4 ? 0 : load_unaligned<uint32_t>(&bytes[bytes.size() - 4]);
  std::string content(stated <= std::min(most_trusted_ratio * bytes.size(), budget.limit().most) ? stated : 0,
                      '\0');
  if (content.empty() || !inflate_whole(bytes, Framing::gzip, content)) {
    constexpr size_t chunk_bytes = size_t{256} << 10;
    content.clear();
    Inflater inflater(bytes, Framing::gzip);
    for (size_t count = 1; count > 0;) {
      const size_t start = content.size();
      content.resize(start + chunk_bytes);
      count = inflater.read(std::span(content).subspan(start));
      content.resize(start + count);
      budget.check(content.size(), bytes.size());
    }
  }
  budget.spend(content.size(), bytes.size());
  return content;
}

}  // namespace rastr

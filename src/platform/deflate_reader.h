#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

namespace rastr {

// Decodes raw Deflate data (RFC 1951) a piece at a time, in under 200 KB of memory. libdeflate can only
// decode a whole stream at once, and zlib takes nearly three times as long.
class DeflateReader {
 public:
  // Refers to `compressed` from then on. Bytes after the last block are ignored.
  explicit DeflateReader(std::string_view compressed);
  ~DeflateReader();

  // Fills `out`, unless the data ends first, and returns how many bytes it wrote. Throws an Error for data
  // that is cut off or damaged, which it may notice up to 128 KB ahead.
  size_t read(std::span<char> out);

 private:
  class Decoder;
  std::unique_ptr<Decoder> decoder_;
  std::string_view decoded_;  // and not yet read
};

}  // namespace rastr

#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

namespace rastr {

// Decodes raw Deflate data (RFC 1951) a piece at a time, in a window that stays in the cache. libdeflate can
// only decode a whole stream at once, and zlib takes nearly three times as long. Its functions throw an Error
// for data that is cut off or damaged.
class DeflateReader {
 public:
  // So many bytes before and after those that view() gives may be loaded too.
  static constexpr size_t margin = 256;

  // Refers to the compressed bytes from then on. Those after the last block are ignored.
  explicit DeflateReader(std::string_view compressed);
  // For data that lies in pieces, and for views of up to `longest_view` bytes.
  DeflateReader(std::vector<std::string_view> pieces, size_t longest_view);
  ~DeflateReader();

  // Fills `out`, unless the data ends first, and returns how many bytes it wrote.
  size_t read(std::span<char> out);
  // The same without a copy. The bytes last until the next call.
  std::span<const uint8_t> view(size_t size);
  // Whether all has been read. It too ends the life of a view.
  bool has_ended();

  // A byte of a wrapper, such as zlib's: before anything is read, or once the data has ended.
  uint8_t take_wrapper_byte();
  // How many of the compressed bytes lie before the next such byte.
  size_t bytes_taken() const;

 private:
  class Decoder;
  std::unique_ptr<Decoder> decoder_;
};

}  // namespace rastr

#pragma once

#include "platform/deflate_reader.h"

namespace rastr {

// A zlib stream (RFC 1950) in an image file. Its functions throw an Error that names `format` if it is
// damaged.
class ZlibReader {
 public:
  ZlibReader(std::vector<std::string_view> pieces, size_t longest_read, std::string_view format);

  // The next `size` bytes, as DeflateReader::view gives them.
  const uint8_t* read(size_t size);
  // Whether the stream ends, with its checksum, after what has been read. Throws if that checksum is wrong.
  bool ends_here();

 private:
  [[noreturn]] void refuse() const;
  uint32_t take_number(int bytes);

  DeflateReader reader_;
  std::string_view format_;
  bool has_started_ = false;
  bool has_stopped_ = false;  // at its end, or at damage
  uint32_t checksum_ = 1;
};

}  // namespace rastr

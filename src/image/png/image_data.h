#pragma once

#include "platform/deflate_reader.h"

namespace rastr::png {

// The zlib stream (RFC 1950) that a PNG's IDAT chunks hold. Its functions throw an Error if it is damaged.
class ImageData {
 public:
  ImageData(std::vector<std::string_view> chunks, size_t longest_read);

  // The next `size` bytes, as DeflateReader::view gives them.
  const uint8_t* read(size_t size);
  // Whether the stream ends, with its checksum, after what has been read. Throws if that checksum is wrong.
  bool ends_here();

 private:
  uint32_t take_number(int bytes);

  DeflateReader reader_;
  bool has_started_ = false;
  uint32_t checksum_ = 1;
};

}  // namespace rastr::png

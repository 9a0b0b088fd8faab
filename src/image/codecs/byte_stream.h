#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

namespace rastr {

// Decompresses as much at a time as the caller asks for, so that a large image is never held whole.
class ByteStream {
 public:
  virtual ~ByteStream() = default;
  // Fills `out`. Throws an Error if the data is damaged or ends too soon.
  virtual void read(std::span<uint8_t> out) = 0;
};

// `format` names the image format in errors. The bytes must outlive the stream.
std::unique_ptr<ByteStream> stored_stream(std::string_view bytes, std::string_view format);
std::unique_ptr<ByteStream> zlib_stream(std::string_view bytes, std::string_view format);
std::unique_ptr<ByteStream> zstd_stream(std::string_view bytes, std::string_view format);

}  // namespace rastr

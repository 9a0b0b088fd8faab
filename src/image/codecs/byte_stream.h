#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

namespace rastr {

// Fills `out` with the next decompressed bytes, so that a large image is never held whole. Throws an Error if
// the data is damaged or ends too soon.
using ByteStream = std::function<void(std::span<uint8_t> out)>;

// `format` names the image format in errors. The bytes must outlive the stream.
ByteStream stored_stream(std::string_view bytes, std::string_view format);
ByteStream zlib_stream(std::string_view bytes, std::string_view format);
ByteStream zstd_stream(std::string_view bytes, std::string_view format);

}  // namespace rastr

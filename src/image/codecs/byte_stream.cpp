#include "image/codecs/byte_stream.h"

#include <zstd.h>

#include <algorithm>
#include <memory>
#include <new>

#include "image/codecs/decoder.h"
#include "image/codecs/zlib_reader.h"

namespace rastr {

ByteStream stored_stream(std::string_view bytes, std::string_view format) {
  return [reader = FieldReader(bytes, format)](std::span<uint8_t> out) mutable {
    reader.take(out.size()).copy(reinterpret_cast<char*>(out.data()), out.size());
  };
}

ByteStream zlib_stream(std::string_view bytes, std::string_view format) {
  static constexpr size_t max_read = size_t{64} << 10;
  const auto reader = std::make_shared<ZlibReader>(std::vector{bytes}, max_read, format);
  return [reader](std::span<uint8_t> out) {
    for (size_t size = 0; !out.empty(); out = out.subspan(size)) {
      size = std::min(out.size(), max_read);
      std::copy_n(reader->read(size), size, out.begin());
      reader->ends_here();  // verifies the checksum if the stream has ended
    }
  };
}

ByteStream zstd_stream(std::string_view bytes, std::string_view format) {
  const std::shared_ptr<ZSTD_DStream> state(ZSTD_createDStream(), ZSTD_freeDStream);
  if (!state) throw std::bad_alloc();
  ZSTD_inBuffer input{bytes.data(), bytes.size(), 0};
  return [state, input, format](std::span<uint8_t> out) mutable {
    ZSTD_outBuffer output{out.data(), out.size(), 0};
    while (output.pos < output.size) {
      const size_t progress = input.pos + output.pos;
      const size_t status = ZSTD_decompressStream(state.get(), &output, &input);
      if (ZSTD_isError(status) != 0 || input.pos + output.pos == progress)
        throw_damaged(format, "its compressed data is invalid or cut short");
    }
  };
}

}  // namespace rastr

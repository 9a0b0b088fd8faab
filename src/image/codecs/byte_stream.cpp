#include "image/codecs/byte_stream.h"

#include <zstd.h>

#include <algorithm>
#include <new>

#include "image/codecs/decoder.h"
#include "image/codecs/zlib_reader.h"

namespace rastr {
namespace {

class StoredStream final : public ByteStream {
 public:
  StoredStream(std::string_view bytes, std::string_view format) : reader_(bytes, format) {}

  void read(std::span<uint8_t> out) override {
    reader_.take(out.size()).copy(reinterpret_cast<char*>(out.data()), out.size());
  }

 private:
  FieldReader reader_;
};

class ZlibStream final : public ByteStream {
 public:
  ZlibStream(std::string_view bytes, std::string_view format) : reader_({bytes}, max_read, format) {}

  void read(std::span<uint8_t> out) override {
    for (size_t size = 0; !out.empty(); out = out.subspan(size)) {
      size = std::min(out.size(), max_read);
      std::copy_n(reader_.read(size), size, out.begin());
      reader_.ends_here();  // if it does, this checks its sum
    }
  }

 private:
  static constexpr size_t max_read = size_t{64} << 10;
  ZlibReader reader_;
};

class ZstdStream final : public ByteStream {
 public:
  ZstdStream(std::string_view bytes, std::string_view format)
      : input_{bytes.data(), bytes.size(), 0}, format_(format) {
    if (!state_) throw std::bad_alloc();
  }

  void read(std::span<uint8_t> out) override {
    ZSTD_outBuffer output{out.data(), out.size(), 0};
    while (output.pos < output.size) {
      const size_t progress = input_.pos + output.pos;
      const size_t status = ZSTD_decompressStream(state_.get(), &output, &input_);
      if (ZSTD_isError(status) != 0 || input_.pos + output.pos == progress)
        throw_damaged(format_, "its compressed data is invalid or cut short");
    }
  }

 private:
  ZSTD_inBuffer input_;
  std::string_view format_;
  std::unique_ptr<ZSTD_DStream, size_t (*)(ZSTD_DStream*)> state_{ZSTD_createDStream(), ZSTD_freeDStream};
};

}  // namespace

std::unique_ptr<ByteStream> stored_stream(std::string_view bytes, std::string_view format) {
  return std::make_unique<StoredStream>(bytes, format);
}

std::unique_ptr<ByteStream> zlib_stream(std::string_view bytes, std::string_view format) {
  return std::make_unique<ZlibStream>(bytes, format);
}

std::unique_ptr<ByteStream> zstd_stream(std::string_view bytes, std::string_view format) {
  return std::make_unique<ZstdStream>(bytes, format);
}

}  // namespace rastr

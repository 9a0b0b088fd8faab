#include "image/codecs/byte_stream.h"

#include <zlib.h>
#include <zstd.h>

#include <new>

#include "image/codecs/decoder.h"

namespace rastr {
namespace {

constexpr std::string_view bad_stream = "its compressed data is invalid or cut short";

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
  ZlibStream(std::vector<std::string_view> pieces, std::string_view format)
      : pieces_(std::move(pieces)), format_(format) {
    if (inflateInit(&state_) != Z_OK) throw std::bad_alloc();
  }
  ~ZlibStream() override { inflateEnd(&state_); }
  ZlibStream(const ZlibStream&) = delete;
  ZlibStream& operator=(const ZlibStream&) = delete;

  void read(std::span<uint8_t> out) override {
    constexpr size_t max_at_once = UINT32_MAX;  // zlib counts in 32 bits
    while (!out.empty()) {
      while (state_.avail_in == 0 && next_piece_ < pieces_.size()) {
        const std::string_view piece = pieces_[next_piece_++];
        state_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(piece.data()));
        state_.avail_in = std::min(piece.size(), max_at_once);
      }
      state_.next_out = out.data();
      state_.avail_out = std::min(out.size(), max_at_once);
      const int status = ::inflate(&state_, Z_NO_FLUSH);
      out = out.subspan(state_.next_out - out.data());
      if (status != Z_OK && (status != Z_STREAM_END || !out.empty())) throw_damaged(format_, bad_stream);
    }
  }

 private:
  std::vector<std::string_view> pieces_;
  size_t next_piece_ = 0;
  std::string_view format_;
  z_stream state_{};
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
        throw_damaged(format_, bad_stream);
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

std::unique_ptr<ByteStream> zlib_stream(std::vector<std::string_view> pieces, std::string_view format) {
  return std::make_unique<ZlibStream>(std::move(pieces), format);
}

std::unique_ptr<ByteStream> zstd_stream(std::string_view bytes, std::string_view format) {
  return std::make_unique<ZstdStream>(bytes, format);
}

}  // namespace rastr

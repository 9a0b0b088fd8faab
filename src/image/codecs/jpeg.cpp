#include "image/codecs/jpeg.h"

#include <csetjmp>
#include <cstdio>  // jpeglib.h needs FILE
#include <deque>

#include <jpeglib.h>

#include <jerror.h>

#include "image/codecs/jpeg_coefficients.h"
#include "platform/error.h"
#include "platform/file_bytes.h"

namespace rastr {
namespace {

// A progressive file has about ten scans. Each costs a pass over the whole image, yet may take only a few
// bytes.
constexpr int max_scans = 100;

// A Huffman-coded block takes at least a bit, and subsampling can stretch it over 128 pixels or so.
constexpr uint64_t max_pixels_per_byte = 2048;

// libjpeg reports errors by a callback that must not return, and an exception can't cross its C frames.
class Decompressor {
 public:
  explicit Decompressor(std::string_view bytes) {
    info.err = jpeg_std_error(&errors_);
    info.client_data = this;
    errors_.error_exit = fail;
    errors_.emit_message = [](j_common_ptr common, int level) {
      if (level < 0 && common->err->msg_code == JWRN_HIT_MARKER) fail(common);
    };
    progress_.progress_monitor = [](j_common_ptr common) {
      if (of(common).info.input_scan_number > max_scans) ERREXIT(common, JERR_BAD_PROG_SCRIPT);
    };
    run([&] { jpeg_create_decompress(&info); });
    info.progress = &progress_;
    try {
      run([&] {
        jpeg_mem_src(&info, reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
        jpeg_read_header(&info, TRUE);
      });
    } catch (const Error&) {
      jpeg_destroy_decompress(&info);
      throw;
    }
  }
  ~Decompressor() { jpeg_destroy_decompress(&info); }
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;

  // `calls` must hold nothing that has a destructor.
  template <class Calls>
  void run(const Calls& calls) {
    if (setjmp(failure_) == 0) return calls();
    if (is_out_of_memory_) throw std::bad_alloc();
    char message[JMSG_LENGTH_MAX];
    errors_.format_message(reinterpret_cast<j_common_ptr>(&info), message);
    throw Error(std::string("the JPEG image can't be read: ") + message);
  }

  bool is_cmyk() const { return info.jpeg_color_space == JCS_CMYK || info.jpeg_color_space == JCS_YCCK; }

  void start(int halvings, uint64_t max_unpacked_samples) {
    if (uint64_t{info.image_width} * info.image_height * info.num_components > max_unpacked_samples) {
      info.mem->request_virt_barray = request_blocks;
      info.mem->access_virt_barray = access_blocks;
    }
    info.out_color_space = is_cmyk() ? JCS_CMYK : JCS_EXT_RGBA;
    info.dct_method = JDCT_ISLOW;  // the one whose SIMD and plain versions agree
    info.scale_num = 1;
    info.scale_denom = 1 << halvings;
    run([&] { jpeg_start_decompress(&info); });
  }

  void follow_input() {
    // Past the end of the file, libjpeg points to a marker of its own.
    if (info.src->bytes_in_buffer > 2) trail_.reach(reinterpret_cast<const char*>(info.src->next_input_byte));
  }

  jpeg_decompress_struct info{};

 private:
  static Decompressor& of(j_common_ptr common) { return *static_cast<Decompressor*>(common->client_data); }
  [[noreturn]] static void fail(j_common_ptr common) { std::longjmp(of(common).failure_, 1); }

  // libjpeg keeps the coefficients of a file with several scans in the "virtual arrays" of its memory
  // manager, which it reads and writes a few rows at a time. These two stand in for the manager's own.
  static jvirt_barray_ptr request_blocks(j_common_ptr common, int /*pool*/, boolean /*zeroed*/,
                                         JDIMENSION blocks_in_row, JDIMENSION rows, JDIMENSION /*at_once*/) {
    try {
      BlockArray& array = of(common).arrays_.emplace_back(BlockArray{{blocks_in_row, rows}});
      return reinterpret_cast<jvirt_barray_ptr>(&array);
    } catch (const std::bad_alloc&) {
      of(common).is_out_of_memory_ = true;
    }
    fail(common);
  }

  static JBLOCKARRAY access_blocks(j_common_ptr common, jvirt_barray_ptr handle, JDIMENSION first,
                                   JDIMENSION count, boolean writable) {
    auto& [coefficients, rows] = *reinterpret_cast<BlockArray*>(handle);
    if (size_t{first} + count > coefficients.rows()) ERREXIT(common, JERR_BAD_VIRTUAL_ACCESS);
    Decompressor& self = of(common);
    self.follow_input();
    try {
      int16_t* const start = coefficients.open_rows(first, count, writable != 0);
      rows.resize(count);
      for (size_t i = 0; i < count; ++i)
        rows[i] = reinterpret_cast<JBLOCKROW>(start + i * coefficients.row_size());
      return rows.data();
    } catch (const std::bad_alloc&) {
      self.is_out_of_memory_ = true;
    }
    fail(common);
  }

  struct BlockArray {
    PackedCoefficients coefficients;
    std::vector<JBLOCKROW> open_rows{};
  };

  std::deque<BlockArray> arrays_;
  bool is_out_of_memory_ = false;
  ReadTrail trail_;
  jpeg_error_mgr errors_{};
  jpeg_progress_mgr progress_{};
  std::jmp_buf failure_{};
};

// Files with Adobe's marker, which is nearly all of them, store 255 for no ink.
void convert_cmyk(std::span<Rgba8> row, bool inverted) {
  const int flip = inverted ? 0 : 255;
  for (Rgba8& pixel : row) {
    const int white = pixel.a ^ flip;
    const auto light = [&](int ink) { return static_cast<uint8_t>(((ink ^ flip) * white + 127) / 255); };
    pixel = {light(pixel.r), light(pixel.g), light(pixel.b), 255};
  }
}

class JpegRows final : public RowReader {
 public:
  explicit JpegRows(std::unique_ptr<Decompressor> started)
      : RowReader(static_cast<int>(started->info.output_width),
                  static_cast<int>(started->info.output_height)),
        decompressor_(std::move(started)),
        row_(width()) {}

  const Rgba8* next_row() override {
    jpeg_decompress_struct& info = decompressor_->info;
    auto* row = reinterpret_cast<JSAMPROW>(row_.data());
    decompressor_->run([&] { jpeg_read_scanlines(&info, &row, 1); });
    if (decompressor_->is_cmyk()) convert_cmyk(row_, info.saw_Adobe_marker != 0);
    decompressor_->follow_input();
    return row_.data();
  }
  bool holds_whole_image() const override { return jpeg_has_multiple_scans(&decompressor_->info) != 0; }

 private:
  std::unique_ptr<Decompressor> decompressor_;
  Buffer<Rgba8> row_;
};

}  // namespace

ImageHeader jpeg_header(std::string_view bytes) {
  Decompressor decompressor(bytes);
  jpeg_decompress_struct& info = decompressor.info;
  ImageHeader header{info.image_width, info.image_height};
  if (info.arith_code == 0) header.file_could_hold = bytes.size() * max_pixels_per_byte;
  // libjpeg keeps all the coefficients of a file with several scans.
  if (jpeg_has_multiple_scans(&info) != 0) header.buffered_pixels = header.width * header.height;
  return header;
}

std::unique_ptr<RowReader> jpeg_rows(std::string_view bytes, int halvings, uint64_t max_unpacked_samples) {
  // A smaller inverse DCT gives up to three halvings at no cost.
  const int dct_halvings = std::min(halvings, 3);
  auto decompressor = std::make_unique<Decompressor>(bytes);
  decompressor->start(dct_halvings, max_unpacked_samples);
  return reduced_rows(std::make_unique<JpegRows>(std::move(decompressor)), halvings - dct_halvings);
}

Image decode_jpeg(std::string_view bytes, int halvings) {
  return read_all_rows(*jpeg_rows(bytes, halvings, UINT64_MAX));
}

}  // namespace rastr

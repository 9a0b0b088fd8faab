#include "image/codecs/jpeg.h"

#include <csetjmp>
#include <cstdio>  // jpeglib.h needs FILE

#include <jpeglib.h>

#include <jerror.h>

#include "platform/error.h"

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
    char message[JMSG_LENGTH_MAX];
    errors_.format_message(reinterpret_cast<j_common_ptr>(&info), message);
    throw Error(std::string("the JPEG image can't be read: ") + message);
  }

  jpeg_decompress_struct info{};

 private:
  static Decompressor& of(j_common_ptr common) { return *static_cast<Decompressor*>(common->client_data); }
  static void fail(j_common_ptr common) { std::longjmp(of(common).failure_, 1); }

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

Image decode_jpeg(std::string_view bytes, int halvings) {
  Decompressor decompressor(bytes);
  jpeg_decompress_struct& info = decompressor.info;
  const bool is_cmyk = info.jpeg_color_space == JCS_CMYK || info.jpeg_color_space == JCS_YCCK;
  info.out_color_space = is_cmyk ? JCS_CMYK : JCS_EXT_RGBA;
  info.dct_method = JDCT_ISLOW;  // the one whose SIMD and plain versions agree
  // A smaller inverse DCT gives up to three halvings at no cost.
  const int dct_halvings = std::min(halvings, 3);
  info.scale_num = 1;
  info.scale_denom = 1 << dct_halvings;
  decompressor.run([&] { jpeg_start_decompress(&info); });

  RowReducer reducer(info.output_width, info.output_height, halvings - dct_halvings);
  while (info.output_scanline < info.output_height) {
    auto* row = reinterpret_cast<JSAMPROW>(reducer.row());
    decompressor.run([&] { jpeg_read_scanlines(&info, &row, 1); });
    if (is_cmyk) convert_cmyk({reducer.row(), info.output_width}, info.saw_Adobe_marker != 0);
    reducer.finish_row();
  }
  return std::move(reducer).image();
}

}  // namespace rastr

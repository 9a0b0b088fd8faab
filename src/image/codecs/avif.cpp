#include "image/codecs/read_only_formats.h"

#include <avif/avif.h>

#include <bit>
#include <cstdio>
#include <memory>
#include <mutex>
#include <new>

#include "platform/error.h"
#include "platform/shared_library.h"

// The build gives the versioned name. This one comes only with the development package.
#ifndef RASTR_AVIF_LIBRARY
#define RASTR_AVIF_LIBRARY "libavif.so"
#endif

#define RASTR_AVIF(name) avif_library().function<decltype(name)>(#name)

namespace rastr {
namespace {

const SharedLibrary& avif_library() {
  static const SharedLibrary library(RASTR_AVIF_LIBRARY, "an AVIF image");
  return library;
}

void check_avif(avifResult result) {
  if (result == AVIF_RESULT_OK) return;
  throw Error(std::string("the AVIF image can't be read: ") + RASTR_AVIF(avifResultToString)(result));
}

// dav1d reports damage on stdio's stderr, and libavif has no setting for that. So the stream is replaced
// while any thread decodes. rastr's own messages go straight to the descriptor.
class MutedStderr {
 public:
  MutedStderr() {
    static FILE* const discard = std::fopen("/dev/null", "we");
    const std::lock_guard lock(mutex);
    if (users++ > 0) return;
    original = stderr;
    if (discard != nullptr) stderr = discard;
  }
  ~MutedStderr() {
    const std::lock_guard lock(mutex);
    if (--users == 0) stderr = original;
  }
  MutedStderr(const MutedStderr&) = delete;
  MutedStderr& operator=(const MutedStderr&) = delete;

 private:
  static inline std::mutex mutex;
  static inline int users = 0;
  static inline FILE* original = nullptr;
};

using AvifDecoder = std::unique_ptr<avifDecoder, void (*)(avifDecoder*)>;

AvifDecoder parse_avif(std::string_view bytes) {
  AvifDecoder decoder(RASTR_AVIF(avifDecoderCreate)(), RASTR_AVIF(avifDecoderDestroy));
  if (!decoder) throw std::bad_alloc();
  decoder->strictFlags = AVIF_STRICT_DISABLED;  // older encoders leave out required boxes
  decoder->ignoreExif = decoder->ignoreXMP = AVIF_TRUE;
  check_avif(RASTR_AVIF(avifDecoderSetIOMemory)(decoder.get(), reinterpret_cast<const uint8_t*>(bytes.data()),
                                                bytes.size()));
  check_avif(RASTR_AVIF(avifDecoderParse)(decoder.get()));
  return decoder;
}

Orientation avif_orientation(const avifImage& image) {
  const int quarter_turns =
      (image.transformFlags & AVIF_TRANSFORM_IROT) != 0 ? image.irot.angle : 0;  // anticlockwise
  Orientation orientation{quarter_turns % 2 == 1, quarter_turns >= 2,
                          quarter_turns == 1 || quarter_turns == 2};
  if ((image.transformFlags & AVIF_TRANSFORM_IMIR) != 0) {
    // The structure's one member has had two names.
    bool& flip = std::bit_cast<uint8_t>(image.imir) == 0 ? orientation.flip_y : orientation.flip_x;
    flip = !flip;
  }
  return orientation;
}

// Y'CbCr to R'G'B' by ITU-T H.273. AV1 decoding is exact, but libavif's own conversion varies with its
// version.
class AvifPixels {
 public:
  explicit AvifPixels(const avifImage& image)
      : image_(image),
        white_(static_cast<float>((1 << image.depth) - 1)),
        step_(static_cast<float>(1 << (image.depth - 8))),
        half_width_(image.yuvFormat != AVIF_PIXEL_FORMAT_YUV444),
        half_height_(image.yuvFormat == AVIF_PIXEL_FORMAT_YUV420) {}

  Vec4 at(uint32_t x, uint32_t y) const {
    const float alpha =
        image_.alphaPlane == nullptr ? 1 : sample(image_.alphaPlane, image_.alphaRowBytes, x, y) / white_;
    const Vec4 pixel(color(x, y), alpha);
    return image_.alphaPremultiplied != 0 ? with_straight_alpha(pixel) : pixel;
  }

 private:
  float sample(const uint8_t* plane, size_t row_bytes, size_t x, size_t y) const {
    const uint8_t* row = plane + y * row_bytes;
    return image_.depth > 8 ? load_unaligned<uint16_t>(row + 2 * x) : row[x];
  }

  // The nearest and the second nearest chroma sample along one axis.
  static std::array<uint32_t, 2> chroma_taps(uint32_t at, uint32_t size, bool halved) {
    if (!halved) return {at, at};
    return {at / 2, at % 2 == 0 ? std::max(at / 2, 1U) - 1 : std::min(at / 2 + 1, (size - 1) / 2)};
  }

  // Bilinear, where chroma is subsampled.
  float plane_at(int plane, uint32_t x, uint32_t y) const {
    const auto columns = chroma_taps(x, image_.width, plane > 0 && half_width_);
    const auto rows = chroma_taps(y, image_.height, plane > 0 && half_height_);
    const auto tap = [&](int i, int j) {
      return sample(image_.yuvPlanes[plane], image_.yuvRowBytes[plane], columns[i], rows[j]);
    };
    return (9 * tap(0, 0) + 3 * (tap(1, 0) + tap(0, 1)) + tap(1, 1)) / 16;
  }

  Vec3 color(uint32_t x, uint32_t y) const {
    const bool full = image_.yuvRange == AVIF_RANGE_FULL;
    const auto as_luma = [&](int plane) {
      return full ? plane_at(plane, x, y) / white_ : (plane_at(plane, x, y) / step_ - 16) / 219;
    };
    const auto as_chroma = [&](int plane) {
      return (plane_at(plane, x, y) - 128 * step_) / (full ? white_ : 224 * step_);
    };
    const float luma = as_luma(0);
    if (image_.yuvFormat == AVIF_PIXEL_FORMAT_YUV400) return Vec3(luma);
    if (image_.matrixCoefficients == AVIF_MATRIX_COEFFICIENTS_IDENTITY) return {as_luma(2), luma, as_luma(1)};
    const float cb = as_chroma(1);
    const float cr = as_chroma(2);
    const auto with_weights = [&](float kr, float kb) {
      const float red = luma + 2 * (1 - kr) * cr;
      const float blue = luma + 2 * (1 - kb) * cb;
      return Vec3(red, (luma - kr * red - kb * blue) / (1 - kr - kb), blue);
    };
    switch (image_.matrixCoefficients) {
      case AVIF_MATRIX_COEFFICIENTS_UNSPECIFIED:
      case AVIF_MATRIX_COEFFICIENTS_BT470BG:
      case AVIF_MATRIX_COEFFICIENTS_BT601:
        return with_weights(0.299F, 0.114F);
      case AVIF_MATRIX_COEFFICIENTS_BT709:
        return with_weights(0.2126F, 0.0722F);
      case AVIF_MATRIX_COEFFICIENTS_BT2020_NCL:
        return with_weights(0.2627F, 0.0593F);
      case AVIF_MATRIX_COEFFICIENTS_YCGCO:
        return {luma - cb + cr, luma + cb, luma - cb - cr};
      default:
        throw_unsupported("AVIF", "matrix coefficients " + std::to_string(image_.matrixCoefficients));
    }
  }

  const avifImage& image_;
  float white_;
  float step_;  // one step of an 8-bit value
  bool half_width_;
  bool half_height_;
};

}  // namespace

ImageHeader avif_header(std::string_view bytes) {
  const AvifDecoder decoder = parse_avif(bytes);
  const avifImage& image = *decoder->image;
  return {.width = image.width,
          .height = image.height,
          .buffered_pixels = uint64_t{image.width} * image.height,
          .orientation = avif_orientation(image)};
}

void read_avif_rows(std::string_view bytes, const FloatRowSink& sink) {
  const AvifDecoder decoder = parse_avif(bytes);
  const uint32_t width = decoder->image->width;
  const uint32_t height = decoder->image->height;
  {
    const MutedStderr muted;
    check_avif(RASTR_AVIF(avifDecoderNextImage)(decoder.get()));
  }
  const avifImage& image = *decoder->image;
  if (image.width != width || image.height != height)
    throw_damaged("AVIF", "its frame and its header differ in size");
  if (image.transferCharacteristics == AVIF_TRANSFER_CHARACTERISTICS_SMPTE2084) {
    throw_unsupported("AVIF", "the PQ transfer function");
  }
  const AvifPixels pixels(image);
  std::vector<Vec4> row(width);
  for (uint32_t y = 0; y < height; ++y) {
    for (uint32_t x = 0; x < width; ++x) row[x] = pixels.at(x, y);
    sink(row);
  }
}

}  // namespace rastr

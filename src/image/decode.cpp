#include "image/decode.h"

#include "image/codecs/jpeg.h"
#include "image/codecs/read_only_formats.h"
#include "image/codecs/stb.h"
#include "image/codecs/webp.h"
#include "image/png/reader.h"
#include "math/color.h"
#include "platform/error.h"
#include "platform/git_lfs.h"

namespace rastr {
namespace {

// A decoder gives either an 8-bit image or rows of floats.
struct Decoder {
  bool (*recognizes)(std::string_view bytes);
  ImageHeader (*header)(std::string_view bytes);
  Image (*decode)(std::string_view bytes, int halvings);
  void (*read_rows)(std::string_view bytes, const FloatRowSink& sink);
};

constexpr auto decoders = std::to_array<Decoder>({
    {is_png, png_header, decode_png, nullptr},
    {is_jpeg, jpeg_header, decode_jpeg, nullptr},
    {is_webp, webp_header, decode_webp, nullptr},
    {is_ktx2, ktx2_header, decode_ktx2, nullptr},
    {is_dds, dds_header, decode_dds, nullptr},
    {is_psd, psd_header, decode_psd, nullptr},
    {is_avif, avif_header, nullptr, read_avif_rows},
    {is_tiff, tiff_header, nullptr, read_tiff_rows},
    {is_exr, exr_header, nullptr, read_exr_rows},
    {is_radiance, radiance_header, nullptr, read_radiance_rows},
    {is_pnm, pnm_header, nullptr, read_pnm_rows},
    // TGA has no signature, so stb_image gets whatever is left.
    {[](std::string_view) { return true; }, stb_header, decode_with_stb, nullptr},
});

// Four channels of doubles, in one strip, take this many times the memory of the decoded image.
constexpr uint64_t max_working_memory = 8;

// A file whose header has been read and checked.
struct OpenImage {
  std::string_view bytes;
  const Decoder* decoder = nullptr;
  ImageHeader header;

  OpenImage(std::string_view file, const Limit* pixels) : bytes(file) {
    if (bytes.empty()) throw Error("the image file is empty");
    refuse_lfs_pointer(bytes, "an image", "the image");
    decoder = &*std::ranges::find_if(decoders, [&](const Decoder& each) { return each.recognizes(bytes); });
    header = decoder->header(bytes);
    if (header.width == 0 || header.height == 0) throw Error("the image has no pixels");
    if (pixels != nullptr) pixels->check(header.width * header.height);
    if (header.width * header.height > header.file_could_hold) {
      throw Error("the image is cut short: the file is too small for " + size_text() + " pixels");
    }
    constexpr uint64_t max_side = 1 << 24;
    if (std::max(header.width, header.height) > max_side) {
      throw Error("the image is too large to read: " + size_text() + " pixels");
    }
  }

  std::string size_text() const { return std::to_string(header.width) + "x" + std::to_string(header.height); }

  // Working memory may be `factor` times that of an image at the limit. A low limit still leaves 64 MB.
  void check_working_memory(const Limit& pixels, uint64_t factor) const {
    if (header.buffered_pixels / factor <= std::max(pixels.max, uint64_t{1} << 24)) return;
    throw Error("decoding this image of " + size_text() + " pixels takes more memory than " +
                std::string(pixels.flag) + " allows");
  }

  void check_reduced(int halvings, const Limit& pixels) const {
    pixels.check(info().pixels_after(halvings));
    check_working_memory(pixels, halvings == 0 ? max_working_memory : 1);
  }

  ImageInfo info() const {
    if (header.orientation.transpose)
      return {header.height, header.width, header.linear, header.stored_halvings};
    return {header.width, header.height, header.linear, header.stored_halvings};
  }

  Image decode(int halvings) const {
    if (decoder->decode != nullptr) return oriented(decoder->decode(bytes, halvings), header.orientation);
    RowReducer reducer(header.width, header.height, halvings);
    decoder->read_rows(bytes, [&](std::span<const Vec4> row) {
      std::ranges::transform(row, reducer.row(), [&](Vec4 pixel) { return quantized(pixel, header.linear); });
      reducer.finish_row();
    });
    return oriented(std::move(reducer).image(), header.orientation);
  }
};

}  // namespace

int ImageInfo::width_after(int halvings) const {
  return halved_side(width, halvings, stored_halvings);
}

int ImageInfo::height_after(int halvings) const {
  return halved_side(height, halvings, stored_halvings);
}

Image decode_image(std::string_view bytes, const Limit& pixels) {
  const OpenImage file(bytes, &pixels);
  file.check_working_memory(pixels, max_working_memory);
  return file.decode(0);
}

Raster<Vec4> decode_deep_image(std::string_view bytes, const Limit& pixels) {
  const OpenImage file(bytes, &pixels);
  if (file.decoder->read_rows == nullptr) return decode_16_bits_with_stb(bytes);
  file.check_working_memory(pixels, max_working_memory);
  const auto level = [&](float value, bool is_color) {
    const float finite = value > 0 ? std::min(value, 1e30F) : 0;
    if (!file.header.linear) return std::round(std::min(finite, 1.0F) * full_level);
    return (is_color && finite < 1 ? srgb_from_linear(finite) : finite) * full_level;
  };
  Raster<Vec4> levels(static_cast<int>(file.header.width), static_cast<int>(file.header.height));
  Vec4* out = levels.pixels.data();
  bool is_deep = false;
  file.decoder->read_rows(bytes, [&](std::span<const Vec4> row) {
    for (const Vec4& pixel : row) {
      *out = {level(pixel.r, true), level(pixel.g, true), level(pixel.b, true), level(pixel.a, false)};
      is_deep |= *out++ != levels_of(quantized(pixel, file.header.linear));
    }
  });
  return is_deep ? oriented(std::move(levels), file.header.orientation) : Raster<Vec4>();
}

ImageInfo read_image_info(std::string_view bytes) {
  return OpenImage(bytes, nullptr).info();
}

void check_reduced_image(std::string_view bytes, int halvings, const Limit& pixels) {
  OpenImage(bytes, nullptr).check_reduced(halvings, pixels);
}

Image decode_reduced_image(std::string_view bytes, int halvings, const Limit& pixels) {
  const OpenImage file(bytes, nullptr);
  file.check_reduced(halvings, pixels);
  return file.decode(halvings);
}

Raster<Vec3> decode_hdr_image(std::string_view bytes, const Limits& limits) {
  const OpenImage file(bytes, &limits.texture_pixels);
  file.check_working_memory(limits.texture_pixels, max_working_memory);
  if (!file.header.linear) {
    const Image image = file.decode(0);
    const std::array<float, 256>& linear = linear_from_srgb_bytes();
    Raster<Vec3> decoded(image.width, image.height);
    std::ranges::transform(image.pixels, decoded.pixels.begin(), [&](Rgba8 pixel) {
      return Vec3(linear[pixel.r], linear[pixel.g], linear[pixel.b]);
    });
    return decoded;
  }
  if (file.decoder->read_rows == nullptr) {
    throw Error(
        "values above 1 are not read from DDS and KTX2 files; convert the image to EXR or Radiance HDR");
  }
  Raster<Vec3> decoded(static_cast<int>(file.header.width), static_cast<int>(file.header.height));
  const auto finite = [](float value) { return value > 0 ? std::min(value, largest_hdr_value) : 0.0F; };
  Vec3* out = decoded.pixels.data();
  file.decoder->read_rows(bytes, [&](std::span<const Vec4> row) {
    for (const Vec4& pixel : row) *out++ = {finite(pixel.r), finite(pixel.g), finite(pixel.b)};
  });
  return oriented(std::move(decoded), file.header.orientation);
}

}  // namespace rastr

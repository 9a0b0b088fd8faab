#include "image/codecs/read_only_formats.h"

#include "image/codecs/tiff_compression.h"

namespace rastr {
namespace {

struct PsdFile {
  FieldReader data;
  size_t channels = 0;
  uint64_t height = 0;
  uint64_t width = 0;
  size_t sample_bytes = 0;
  bool is_grey = false;
  bool has_runs = false;

  explicit PsdFile(std::string_view bytes) : data(FieldReader(bytes, "PSD", /*big_endian=*/true).from(4)) {
    constexpr uint16_t grey_mode = 1;
    constexpr uint16_t rgb_mode = 3;
    if (data.read<uint16_t>() != 1) throw_unsupported("PSD", "the large document format");
    data.take(6);
    channels = data.read<uint16_t>();
    height = data.read<uint32_t>();
    width = data.read<uint32_t>();
    const auto bits = data.read<uint16_t>();
    if (bits != 8 && bits != 16) throw_unsupported("PSD", std::to_string(bits) + "-bit samples");
    sample_bytes = bits / 8;
    const auto mode = data.read<uint16_t>();
    if (mode != grey_mode && mode != rgb_mode) throw_unsupported("PSD", "colours other than RGB or grey");
    is_grey = mode == grey_mode;
    if (channels < (is_grey ? 1U : 3U)) throw_damaged("PSD", "it has too few channels for its colours");
    // The palette, the resources and the layers.
    for (int section = 0; section < 3; ++section) data.take(data.read<uint32_t>());
    const auto compression = data.read<uint16_t>();
    if (compression > 1) throw_unsupported("PSD", "compression " + std::to_string(compression));
    has_runs = compression == 1;
    if (has_runs) data.take(2 * height * channels);  // the rows' lengths
  }

  void read_plane(uint8_t Rgba8::*channel, Image& image) {
    Buffer<uint8_t> plane(image.pixels.size() * sample_bytes);
    if (has_runs) {
      tiff::decompress_pack_bits(data, plane);
    } else {
      data.take(plane.size()).copy(reinterpret_cast<char*>(plane.data()), plane.size());
    }
    for (size_t i = 0; i < image.pixels.size(); ++i) image.pixels[i].*channel = plane[i * sample_bytes];
  }
};

// Photoshop stores a transparent picture composited over white. If a pixel is too dark for that, the extra
// channel is an ordinary alpha channel, and the colours are straight already.
void remove_white_matte(Image& image) {
  const auto is_partial = [](Rgba8 pixel) { return pixel.a != 0 && pixel.a != 255; };
  const auto is_too_dark = [&](Rgba8 pixel) {
    constexpr int rounding = 2;
    return is_partial(pixel) && std::min({pixel.r, pixel.g, pixel.b}) + rounding < 255 - pixel.a;
  };
  if (std::ranges::any_of(image.pixels, is_too_dark)) return;
  for (Rgba8& pixel : image.pixels) {
    if (!is_partial(pixel)) continue;
    const float scale = 1 / (static_cast<float>(pixel.a) / 255);
    for (uint8_t* value : {&pixel.r, &pixel.g, &pixel.b}) {
      const float straight = static_cast<float>(*value) * scale + 255 * (1 - scale);
      *value = static_cast<uint8_t>(std::clamp(straight, 0.0F, 255.0F));
    }
  }
}

}  // namespace

ImageHeader psd_header(std::string_view bytes) {
  constexpr uint64_t best_ratio = 64;  // a run of 128 bytes from two
  const PsdFile file(bytes);
  return {file.width, file.height, file.data.rest().size() * best_ratio, file.width * file.height};
}

Image decode_psd(std::string_view bytes, int halvings) {
  PsdFile file(bytes);
  Image image(static_cast<int>(file.width), static_cast<int>(file.height), {0, 0, 0, 255});
  file.read_plane(&Rgba8::r, image);
  if (file.is_grey) {
    for (Rgba8& pixel : image.pixels) pixel.g = pixel.b = pixel.r;
  } else {
    file.read_plane(&Rgba8::g, image);
    file.read_plane(&Rgba8::b, image);
  }
  if (file.channels > (file.is_grey ? 1U : 3U)) {
    file.read_plane(&Rgba8::a, image);
    remove_white_matte(image);
  }
  return reduced(std::move(image), halvings);
}

}  // namespace rastr

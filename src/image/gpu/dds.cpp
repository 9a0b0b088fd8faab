// DirectDraw Surface files, with or without the DX10 header.

#include "image/codecs/read_only_formats.h"
#include "image/gpu/texel_format.h"

namespace rastr {
namespace gpu {
namespace {

struct DdsPixelFormat {
  uint32_t size, flags;
  std::array<char, 4> four_cc;
  uint32_t bits;
  std::array<uint32_t, 4> masks;
};

struct DdsFields {
  uint32_t magic, size, flags, height, width, pitch, depth, levels;
  std::array<uint32_t, 11> reserved;
  DdsPixelFormat pixel_format;
  std::array<uint32_t, 5> caps;
};

struct Dx10Fields {
  uint32_t format, dimension, flags, layers, alpha_mode;
};

TexelFormat format_from_four_cc(std::string_view code) {
  using std::string_view_literals::operator""sv;
  // With their DXGI numbers. The last five are Direct3D 9's numbers for wide formats.
  constexpr auto known = std::to_array<std::pair<std::string_view, uint32_t>>({{"DXT1", 71},
                                                                               {"DXT2", 74},
                                                                               {"DXT3", 74},
                                                                               {"DXT4", 77},
                                                                               {"DXT5", 77},
                                                                               {"ATI1", 80},
                                                                               {"BC4U", 80},
                                                                               {"BC4S", 81},
                                                                               {"ATI2", 83},
                                                                               {"BC5U", 83},
                                                                               {"BC5S", 84},
                                                                               {"\x24\0\0\0"sv, 11},
                                                                               {"\x6f\0\0\0"sv, 54},
                                                                               {"\x71\0\0\0"sv, 10},
                                                                               {"\x72\0\0\0"sv, 41},
                                                                               {"\x74\0\0\0"sv, 2}});
  for (const auto& [name, number] : known) {
    if (const auto format = dxgi_format(number); format && name == code) return *format;
  }
  const bool is_text = std::ranges::all_of(code, [](char c) { return c >= ' ' && c <= '~'; });
  throw_unsupported("DDS", "the format " + (is_text ? std::string(code)
                                                    : std::to_string(load_unaligned<uint32_t>(code.data()))));
}

TexelFormat format_from_masks(const DdsPixelFormat& stored) {
  constexpr uint32_t alpha_flags = 0x3;
  constexpr uint32_t rgb_flag = 0x40;
  constexpr uint32_t luminance_flag = 0x20000;
  constexpr uint32_t palette_flags = 0x1828;
  if ((stored.flags & (alpha_flags | rgb_flag | luminance_flag)) == 0 ||
      (stored.flags & palette_flags) != 0) {
    throw_unsupported("DDS", "palette, YUV or signed pixels");
  }
  if (stored.bits == 0 || stored.bits > 32 || stored.bits % 8 != 0)
    throw_damaged("DDS", "its pixels are not 1 to 4 bytes");
  const auto mask_if = [&](int channel, uint32_t flags) {
    return (stored.flags & flags) != 0 ? stored.masks[channel] : 0;
  };
  return {stored.bits / 8,
          {mask_if(0, rgb_flag | luminance_flag), mask_if(1, rgb_flag), mask_if(2, rgb_flag),
           mask_if(3, alpha_flags)}};
}

struct DdsFile {
  FieldReader data;
  DdsFields fields = data.read<DdsFields>();
  TexelFormat format;
  std::function<Rgba8(Rgba8)> convert;

  explicit DdsFile(std::string_view bytes) : data(bytes, "DDS") {
    constexpr uint32_t four_cc_flag = 0x4;
    const std::string_view code(fields.pixel_format.four_cc.data(), 4);
    if ((fields.pixel_format.flags & four_cc_flag) == 0) {
      format = format_from_masks(fields.pixel_format);
    } else if (code == "DX10") {
      read_dx10_header();
    } else {
      format = format_from_four_cc(code);
      if (code == "DXT2" || code == "DXT4") convert = unpremultiplied;
    }
  }

  void read_dx10_header() {
    const auto dx10 = data.read<Dx10Fields>();
    const std::optional<TexelFormat> known = dxgi_format(dx10.format);
    if (!known)
      throw_unsupported("DDS", dx10.format == 95 || dx10.format == 96
                                   ? "BC6H compression"
                                   : "DXGI format " + std::to_string(dx10.format));
    format = *known;
    constexpr uint32_t premultiplied_mode = 2;
    constexpr uint32_t opaque_mode = 3;
    if (dx10.alpha_mode % 8 == premultiplied_mode) convert = unpremultiplied;
    if (dx10.alpha_mode % 8 == opaque_mode)
      convert = [](Rgba8 texel) { return Rgba8{texel.r, texel.g, texel.b, 255}; };
  }

  // The levels follow each other from the largest. Each level of a volume holds all of its slices, so a
  // volume is always read from its first level.
  int stored_halvings() const {
    constexpr uint32_t volume_flag = 0x200000;
    return (fields.caps[1] & volume_flag) != 0 ? 0 : static_cast<int>(std::clamp(fields.levels, 1U, 32U)) - 1;
  }
};

}  // namespace
}  // namespace gpu

ImageHeader dds_header(std::string_view bytes) {
  const gpu::DdsFile file(bytes);
  return {file.fields.width,
          file.fields.height,
          file.format.texels_in(file.data.rest().size()),
          uint64_t{8} * file.fields.width,
          file.format.float_bytes > 0,
          {},
          file.stored_halvings()};
}

Image decode_dds(std::string_view bytes, int halvings) {
  gpu::DdsFile file(bytes);
  gpu::Level level{file.fields.width, file.fields.height, halvings, file.convert};
  for (int i = 0; i < file.stored_halvings() && level.halvings > 0; ++i, --level.halvings) {
    file.data.take(file.format.image_bytes(level.width, level.height));
    level.width = halved_side(level.width, 1, 1);
    level.height = halved_side(level.height, 1, 1);
  }
  return decode_level(level, file.format, stored_stream(file.data.rest(), "DDS"));
}

}  // namespace rastr

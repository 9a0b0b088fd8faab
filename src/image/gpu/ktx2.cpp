// KTX 2.0 files: Basis Universal's two formats, and plain and block-compressed Vulkan formats.

#include "image/codecs/read_only_formats.h"
#include "image/gpu/etc1s.h"
#include "platform/error.h"

namespace rastr {
namespace gpu {
namespace {

enum class Supercompression : uint32_t { none, basis_lz, zstd, zlib };

struct Ktx2Fields {
  std::array<char, 12> identifier;
  uint32_t format, type_size, width, height, depth, layers, faces, levels;
  Supercompression supercompression;
  uint32_t descriptor_offset, descriptor_bytes, metadata_offset, metadata_bytes;
  uint64_t global_offset, global_bytes;
};

struct Ktx2LevelPlace {
  uint64_t offset, bytes, uncompressed_bytes;
};

// What a Basis Universal texture's four decoded channels hold.
enum class BasisChannels { as_decoded, opaque, green_in_alpha, red_and_green };

class Ktx2File {
 public:
  explicit Ktx2File(std::string_view bytes) : file_(bytes, "KTX2") {
    if (bytes.starts_with("\xabKTX 11")) throw Error("KTX 1 images are not read; convert it to KTX2");
    fields_ = FieldReader(file_).read<Ktx2Fields>();
    fields_.height = std::max(fields_.height, 1U);
    fields_.levels = std::max(fields_.levels, 1U);
    if (fields_.levels > 32 || fields_.faces > 6 || std::max(fields_.layers, fields_.depth) > 1 << 20) {
      throw_damaged("KTX2", "it claims too many levels, faces or layers");
    }
    if (fields_.supercompression > Supercompression::zlib) {
      throw_unsupported("KTX2", "supercompression scheme " +
                                    std::to_string(static_cast<uint32_t>(fields_.supercompression)));
    }
    read_descriptor(section(fields_.descriptor_offset, fields_.descriptor_bytes));
    read_metadata(section(fields_.metadata_offset, fields_.metadata_bytes));
  }

  ImageHeader header() const {
    ImageHeader header{fields_.width,
                       fields_.height,
                       UINT64_MAX,
                       uint64_t{12} * fields_.width,
                       format_.float_bytes > 0,
                       orientation_,
                       static_cast<int>(fields_.levels) - 1};
    // BasisLZ codes a flat image of any size in a few bytes. Zstandard's best is 128 KB from four.
    if (fields_.supercompression == Supercompression::basis_lz) return header;
    const uint64_t best_ratio = fields_.supercompression == Supercompression::none ? 1 : 1 << 15;
    header.file_could_hold = format_.texels_in(level_data(0).size() * best_ratio);
    return header;
  }

  Image decode(int halvings) const {
    const int index = std::min(halvings, static_cast<int>(fields_.levels) - 1);
    Level level{.halvings = halvings - index};
    level.width = halved_side(fields_.width, index, index);
    level.height = halved_side(fields_.height, index, index);
    if (channels_ != BasisChannels::as_decoded || is_premultiplied_ || swizzle_ != "rgba") {
      level.convert = [this](Rgba8 texel) { return convert(texel); };
    }
    const std::string_view data = level_data(index);
    switch (fields_.supercompression) {
      case Supercompression::basis_lz:
        return decode_etc1s({section(fields_.global_offset, fields_.global_bytes).rest(),
                             images_before(fields_.levels), images_before(index), data},
                            level);
      case Supercompression::zstd:
        return decode_level(level, format_, zstd_stream(data, "KTX2"));
      case Supercompression::zlib:
        return decode_level(level, format_, zlib_stream(data, "KTX2"));
      default:
        return decode_level(level, format_, stored_stream(data, "KTX2"));
    }
  }

 private:
  FieldReader section(uint64_t offset, uint64_t size) const {
    return {file_.from(offset).take(size), "KTX2"};
  }

  std::string_view level_data(size_t level) const {
    const auto place = file_.from(sizeof fields_ + level * sizeof(Ktx2LevelPlace)).read<Ktx2LevelPlace>();
    return section(place.offset, place.bytes).rest();
  }

  uint64_t images_before(uint32_t level) const {
    uint64_t slices = 0;
    for (uint32_t i = 0; i < level; ++i) slices += std::max(fields_.depth >> i, 1U);
    return slices * std::max(fields_.layers, 1U) * std::max(fields_.faces, 1U);
  }

  // The data format descriptor. Only it tells Basis Universal's formats apart, as they have no Vulkan number.
  void read_descriptor(const FieldReader& descriptor) {
    constexpr uint8_t etc1s_model = 163;
    constexpr uint8_t uastc_model = 166;
    const auto byte_at = [&](size_t offset) { return descriptor.from(offset).read<uint8_t>(); };
    const auto channel_of_sample = [&](size_t sample) { return byte_at(31 + 16 * sample) & 15; };
    const uint8_t model = byte_at(12);
    is_premultiplied_ = (byte_at(15) & 1) != 0;

    if (fields_.supercompression == Supercompression::basis_lz) {
      if (model != etc1s_model) throw_damaged("KTX2", "its BasisLZ data is not ETC1S");
      constexpr int ggg = 4;
      if (descriptor.rest().size() >= 60 && channel_of_sample(1) == ggg)
        channels_ = BasisChannels::green_in_alpha;
    } else if (fields_.format == 0) {
      if (model != uastc_model) throw_unsupported("KTX2", "colour model " + std::to_string(model));
      format_ = {.bytes = 16, .decode_block = decode_uastc};
      enum { rgba = 3, rrrg = 5, rg = 6 };
      const int channels = channel_of_sample(0);
      channels_ = channels == rgba   ? BasisChannels::as_decoded
                  : channels == rrrg ? BasisChannels::green_in_alpha
                  : channels == rg   ? BasisChannels::red_and_green
                                     : BasisChannels::opaque;
    } else if (const std::optional<TexelFormat> known = vulkan_format(fields_.format)) {
      format_ = *known;
    } else {
      throw_unsupported("KTX2", "Vulkan format " + std::to_string(fields_.format));
    }
  }

  void read_metadata(FieldReader pairs) {
    while (pairs.rest().size() >= 4) {
      const auto size = pairs.read<uint32_t>();
      FieldReader pair(pairs.take(size), "KTX2");
      pairs.take(std::min<size_t>(-size % 4, pairs.rest().size()));
      const std::string_view key = pair.take_until('\0');
      const std::string_view value = pair.rest();
      if (key == "KTXorientation") orientation_ = {false, value.starts_with('l'), value.find('u') == 1};
      if (key != "KTXswizzle") continue;
      swizzle_ = pair.take(4);
      if (swizzle_.find_first_not_of(swizzle_letters) != std::string_view::npos)
        throw_damaged("KTX2", "its swizzle is invalid");
    }
  }

  Rgba8 convert(Rgba8 texel) const {
    const uint8_t decoded_alpha = texel.a;
    if (channels_ == BasisChannels::opaque) texel.a = 255;
    if (channels_ == BasisChannels::green_in_alpha) texel = normal_from_xy(texel.r, texel.a);
    if (channels_ == BasisChannels::red_and_green) texel = normal_from_xy(texel.r, texel.g);
    if (is_premultiplied_) texel = unpremultiplied(texel);
    if (swizzle_ == "rgba") return texel;
    // A swizzle may look for the second of two channels in green or in alpha.
    if (channels_ == BasisChannels::green_in_alpha) texel.a = decoded_alpha;
    const std::array<uint8_t, 6> sources{texel.r, texel.g, texel.b, texel.a, 0, 255};
    const auto channel = [&](int c) { return sources[swizzle_letters.find(swizzle_[c])]; };
    return {channel(0), channel(1), channel(2), channel(3)};
  }

  static constexpr std::string_view swizzle_letters = "rgba01";

  FieldReader file_;
  Ktx2Fields fields_{};
  TexelFormat format_;  // not for ETC1S
  BasisChannels channels_ = BasisChannels::as_decoded;
  bool is_premultiplied_ = false;
  Orientation orientation_;
  std::string_view swizzle_ = "rgba";
};

}  // namespace
}  // namespace gpu

ImageHeader ktx2_header(std::string_view bytes) {
  return gpu::Ktx2File(bytes).header();
}

Image decode_ktx2(std::string_view bytes, int halvings) {
  return gpu::Ktx2File(bytes).decode(halvings);
}

}  // namespace rastr

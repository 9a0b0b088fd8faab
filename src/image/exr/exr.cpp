#include "image/codecs/read_only_formats.h"

#include <map>
#include <optional>

#include "image/exr/chunk.h"
#include "platform/parallel.h"

namespace rastr {
namespace exr {
namespace {

using Attributes = std::map<std::string_view, std::string_view>;

Attributes read_attributes(FieldReader& input) {
  Attributes attributes;
  for (std::string_view name = input.take_until('\0'); !name.empty(); name = input.take_until('\0')) {
    input.take_until('\0');  // the type, which the name implies
    attributes[name] = input.take(input.read<uint32_t>());
  }
  return attributes;
}

FieldReader attribute(const Attributes& attributes, std::string_view name) {
  const auto found = attributes.find(name);
  if (found == attributes.end()) throw_damaged("EXR", "its header has no " + std::string(name));
  return {found->second, "EXR"};
}

std::vector<Channel> read_channels(FieldReader list) {
  constexpr size_t max_channels = 1024;
  std::vector<Channel> channels;
  for (std::string_view name = list.take_until('\0'); !name.empty(); name = list.take_until('\0')) {
    const auto type = list.read<SampleType>();
    if (type > SampleType::float32) throw_damaged("EXR", "a channel has an unknown type");
    channels.push_back({name, type, (list.read<uint32_t>() & 255) != 0});
    if (list.read<std::array<int32_t, 2>>() != std::array{1, 1})
      throw_unsupported("EXR", "subsampled channels");
    if (channels.size() > max_channels) throw_unsupported("EXR", "over 1024 channels");
  }
  if (channels.empty()) throw_damaged("EXR", "it has no channels");
  return channels;
}

// The channels that give red, green, blue and alpha.
using Sources = std::array<std::optional<size_t>, 4>;

Sources choose_channels(std::span<const Channel> channels) {
  // The unnamed layer, or else a renderer's combined pass, or else the first that has colour.
  const auto rank = [](const Channel& channel) {
    const std::string_view name = channel.base_name();
    if (name != "R" && name != "G" && name != "B" && name != "Y") return name == "A" ? 4 : 3;
    return channel.layer().empty() ? 0 : channel.layer().ends_with("Combined.") ? 1 : 2;
  };
  const auto best = std::ranges::min_element(channels, {}, rank);
  const auto find = [&](std::string_view name) -> std::optional<size_t> {
    for (size_t c = 0; c < channels.size(); ++c) {
      if (channels[c].layer() == best->layer() && channels[c].base_name() == name) return c;
    }
    return std::nullopt;
  };
  if (find("RY")) throw_unsupported("EXR", "luminance and chroma channels");
  if (find("G") || (find("R") && find("B"))) return {find("R"), find("G"), find("B"), find("A")};
  if (find("X") && find("Y") && find("Z")) return {find("X"), find("Y"), find("Z"), find("A")};
  const size_t grey = best - channels.begin();
  return {grey, grey, grey, best->base_name() == "A" ? std::nullopt : find("A")};
}

class File {
 public:
  explicit File(std::string_view bytes) : file_(bytes, "EXR"), offsets_(file_.from(4)) {
    const auto flags = offsets_.read<uint32_t>();
    is_multi_part_ = (flags & 0x1000) != 0;
    Attributes attributes = read_attributes(offsets_);
    while (is_multi_part_ && !read_attributes(offsets_).empty()) continue;
    if (attributes["type"].starts_with("deep")) throw_unsupported("EXR", "deep data");
    is_tiled_ = (flags & 0x200) != 0 || attributes["type"] == "tiledimage";

    channels_ = read_channels(attribute(attributes, "channels"));
    sources_ = choose_channels(channels_);
    compression_ = attribute(attributes, "compression").read<Compression>();
    if (compression_ > Compression::dwab) {
      throw_unsupported("EXR", "compression " + std::to_string(static_cast<int>(compression_)));
    }
    const auto [left, top, right, bottom] =
        attribute(attributes, "dataWindow").read<std::array<int32_t, 4>>();
    top_ = top;
    width_ = checked_side(int64_t{right} - left + 1);
    height_ = checked_side(int64_t{bottom} - top + 1);

    constexpr std::array<uint64_t, 10> lines_per_chunk{1, 1, 1, 16, 32, 16, 32, 32, 32, 256};
    chunk_width_ = width_;
    chunk_height_ = lines_per_chunk[static_cast<size_t>(compression_)];
    if (is_tiled_) {
      FieldReader tiles = attribute(attributes, "tiles");
      chunk_width_ = checked_side(tiles.read<uint32_t>());
      chunk_height_ = checked_side(tiles.read<uint32_t>());
    }
    // The full-size level's chunks are listed first, from the top.
    offsets_ = {offsets_.take(8 * chunks_across() * divide_up(height_, chunk_height_)), "EXR"};
  }

  ImageHeader header() const {
    // A flat DWA block keeps 1 of its 64 values, and deflates that.
    const uint64_t best_ratio = max_deflate_ratio * (compression_ >= Compression::dwaa ? 128 : 2);
    const uint64_t pixel_bytes = Chunk{channels_, 1, 1}.raw_bytes();
    return {width_, height_, file_.rest().size() * best_ratio / pixel_bytes, 3 * band_samples() + 4 * width_,
            true};
  }

  void read_rows(const FloatRowSink& sink) const {
    // Several bands of chunks are decompressed concurrently, and then passed on in order.
    const size_t across = chunks_across();
    const size_t bands = divide_up(height_, chunk_height_);
    const size_t bands_at_once = std::clamp<size_t>((size_t{1} << 22) / band_samples(), 1, 64);
    std::vector<Chunk> chunks;
    std::vector<Vec4> row(width_);
    for (size_t first = 0; first < bands; first += bands_at_once) {
      chunks.resize(std::min(bands_at_once, bands - first) * across);
      parallel_for(chunks.size(),
                   [&](size_t i, int /*worker*/) { read_chunk(i % across, first + i / across, chunks[i]); });
      for (size_t band = 0; band < chunks.size(); band += across) {
        for (size_t y = 0; y < chunks[band].height; ++y) {
          for (size_t i = 0; i < across; ++i) gather_pixels(chunks[band + i], y, &row[i * chunk_width_]);
          sink(row);
        }
      }
    }
  }

 private:
  static uint64_t checked_side(int64_t size) {
    if (size <= 0 || size > 1 << 24) throw_damaged("EXR", "a size in its header is out of range");
    return size;
  }

  uint64_t chunks_across() const { return divide_up(width_, chunk_width_); }
  uint64_t band_samples() const { return width_ * std::min(chunk_height_, height_) * channels_.size(); }

  void read_chunk(size_t column, size_t band, Chunk& chunk) const {
    FieldReader input = file_.from(offsets_.from(8 * (band * chunks_across() + column)).read<uint64_t>());
    const auto expect = [&](int64_t value) {
      if (input.read<int32_t>() != value) throw_damaged("EXR", "a chunk is not where its table says");
    };
    if (is_multi_part_) expect(0);
    if (is_tiled_) {
      for (const size_t value : {column, band, size_t{0}, size_t{0}}) expect(static_cast<int64_t>(value));
    } else {
      expect(top_ + static_cast<int64_t>(band * chunk_height_));
    }
    chunk.channels = channels_;
    chunk.width = std::min(chunk_width_, width_ - column * chunk_width_);
    chunk.height = std::min(chunk_height_, height_ - band * chunk_height_);
    decompress(compression_, input.take(input.read<uint32_t>()), chunk);
  }

  void gather_pixels(Chunk& chunk, size_t y, Vec4* out) const {
    std::fill_n(out, chunk.width, Vec4(0, 0, 0, 1));
    for (int c = 0; c < 4; ++c) {
      const std::optional<size_t> source = sources_[c];
      if (!source) continue;
      const float* samples = chunk.row(*source, y);
      for (size_t x = 0; x < chunk.width; ++x) out[x][c] = samples[x];
    }
    if (sources_[3]) std::transform(out, out + chunk.width, out, with_straight_alpha);
  }

  FieldReader file_;
  FieldReader offsets_;
  bool is_multi_part_ = false;
  bool is_tiled_ = false;
  std::vector<Channel> channels_;
  Sources sources_;
  Compression compression_{};
  int64_t top_ = 0;
  uint64_t width_ = 0;
  uint64_t height_ = 0;
  uint64_t chunk_width_ = 0;
  uint64_t chunk_height_ = 0;
};

}  // namespace
}  // namespace exr

ImageHeader exr_header(std::string_view bytes) {
  return exr::File(bytes).header();
}

void read_exr_rows(std::string_view bytes, const FloatRowSink& sink) {
  exr::File(bytes).read_rows(sink);
}

}  // namespace rastr

#include "image/gif/palette.h"

#include <algorithm>
#include <array>
#include <limits>
#include <span>

#include "math/vectors.h"

namespace rastr::gif {
namespace {

// The pixels that share a cell of the colour cube.
struct ColorBin {
  DVec3 sum{0};
  double count = 0;

  DVec3 mean() const { return sum / count; }
  void add(const ColorBin& other) {
    sum += other.sum;
    count += other.count;
  }
};

// Its cells are single colours, or else the smallest cubes of which the image fills no more than `max_bins`.
class ColorHistogram {
 public:
  explicit ColorHistogram(const Image& image) {
    for (uint32_t byte_mask = 0xff; !count(image, byte_mask);) byte_mask = byte_mask << 1 & 0xff;
  }

  const std::vector<ColorBin>& bins() const { return bins_; }
  bool has_transparency() const { return has_transparency_; }
  size_t bin_of(Rgba8 pixel) const { return slots_[place_of(key_of(pixel))].bin; }

 private:
  static constexpr size_t max_bins = 1 << 13;
  static constexpr int slot_bits = 15;

  struct Slot {
    uint32_t key = 0;  // 0 when empty
    uint32_t bin = 0;
  };

  uint32_t key_of(Rgba8 pixel) const { return ((pixel.r << 16 | pixel.g << 8 | pixel.b) & mask_) | 1U << 24; }

  size_t place_of(uint32_t key) const {
    size_t place = key * 0x9e3779b1U >> (32 - slot_bits);
    while (slots_[place].key != 0 && slots_[place].key != key) place = (place + 1) % slots_.size();
    return place;
  }

  bool count(const Image& image, uint32_t byte_mask) {
    mask_ = byte_mask * 0x010101;
    slots_.assign(size_t{1} << slot_bits, {});
    bins_.clear();
    for (auto run = image.pixels.begin(); run != image.pixels.end();) {
      const Rgba8 pixel = *run;
      const auto end = std::find_if(run, image.pixels.end(), [&](Rgba8 other) { return other != pixel; });
      const auto length = static_cast<double>(end - run);
      run = end;
      if (pixel.a == 0) {
        has_transparency_ = true;
        continue;
      }
      Slot& slot = slots_[place_of(key_of(pixel))];
      if (slot.key == 0) {
        if (bins_.size() == max_bins) return false;
        slot = {key_of(pixel), static_cast<uint32_t>(bins_.size())};
        bins_.emplace_back();
      }
      bins_[slot.bin].add({DVec3(pixel.r, pixel.g, pixel.b) * length, length});
    }
    return true;
  }

  uint32_t mask_ = 0;
  std::vector<Slot> slots_;
  std::vector<ColorBin> bins_;
  bool has_transparency_ = false;
};

// Bins that will share a palette entry, and the cut that would lower their squared error most.
struct ColorBox {
  std::span<ColorBin> bins;
  ColorBin total{};
  double gain = 0;
  int axis = 0;
  int last_below = 0;
};

int level_of(const ColorBin& bin, int axis) {
  return static_cast<int>(bin.sum[axis] / bin.count);
}

ColorBox measured_box(std::span<ColorBin> bins) {
  ColorBox box{bins};
  for (const ColorBin& bin : bins) box.total.add(bin);
  for (int axis = 0; axis < 3 && bins.size() > 1; ++axis) {
    std::array<ColorBin, 256> levels{};
    for (const ColorBin& bin : bins) levels[level_of(bin, axis)].add(bin);
    ColorBin below;
    for (int level = 0; level < 255; ++level) {
      below.add(levels[level]);
      const ColorBin above{box.total.sum - below.sum, box.total.count - below.count};
      if (levels[level].count == 0 || above.count == 0) continue;
      const DVec3 apart = below.mean() - above.mean();
      const double gain = glm::dot(apart, apart) * below.count * above.count / box.total.count;
      if (gain > box.gain) box = {bins, box.total, gain, axis, level};
    }
  }
  return box;
}

// Greedy orthogonal bipartition (Wu, "Efficient statistical computations for optimal color quantization",
// 1991).
std::vector<DVec3> means_of_boxes(std::vector<ColorBin> bins, size_t count) {
  if (bins.empty()) return {};
  std::vector<ColorBox> boxes{measured_box(bins)};
  while (boxes.size() < count) {
    ColorBox& box = *std::ranges::max_element(boxes, {}, &ColorBox::gain);
    if (box.gain == 0) break;
    const auto middle = std::stable_partition(box.bins.begin(), box.bins.end(), [&](const ColorBin& bin) {
      return level_of(bin, box.axis) <= box.last_below;
    });
    const ColorBox above = measured_box({middle, box.bins.end()});
    box = measured_box({box.bins.begin(), middle});
    boxes.push_back(above);
  }
  std::vector<DVec3> means;
  means.reserve(boxes.size());
  for (const ColorBox& box : boxes) means.push_back(box.total.mean());
  return means;
}

size_t nearest_entry(const std::vector<DVec3>& palette, DVec3 color, size_t except = SIZE_MAX) {
  size_t nearest = except;
  double least = std::numeric_limits<double>::infinity();
  for (size_t i = 0; i < palette.size(); ++i) {
    const DVec3 apart = palette[i] - color;
    const double distance = glm::dot(apart, apart);
    if (distance >= least || i == except) continue;
    least = distance;
    nearest = i;
  }
  return nearest;
}

std::vector<DVec3> choose_palette(const std::vector<ColorBin>& bins, size_t size) {
  double pixels = 0;
  for (const ColorBin& bin : bins) pixels += bin.count;
  std::vector<DVec3> palette;
  std::vector<ColorBin> rest;
  for (const ColorBin& bin : bins) {
    if (bins.size() <= size || bin.count >= pixels / 50) {
      palette.push_back(bin.mean());
    } else {
      rest.push_back(bin);
    }
  }
  const size_t fixed = palette.size();
  for (const DVec3 mean : means_of_boxes(rest, size - fixed)) palette.push_back(mean);

  // One step of Lloyd's algorithm gains most of what many would.
  std::vector<ColorBin> clusters(palette.size());
  for (const ColorBin& bin : rest) clusters[nearest_entry(palette, bin.mean())].add(bin);
  for (size_t i = 0; i < palette.size(); ++i)
    palette[i] = glm::floor((i >= fixed && clusters[i].count > 0 ? clusters[i].mean() : palette[i]) + 0.5);
  return palette;
}

// Two palette entries, and in how many of 64 pixels the second is used.
struct EntryMix {
  uint8_t first, second, share;
};

EntryMix mix_for(DVec3 color, const std::vector<DVec3>& palette) {
  constexpr double invisible_error = 12;  // squared, over the three channels
  const auto first = static_cast<uint8_t>(nearest_entry(palette, color));
  const DVec3 error = color - palette[first];
  if (glm::dot(error, error) <= invisible_error) return {first, first, 0};
  const auto second = static_cast<uint8_t>(nearest_entry(palette, color + error * 2.0, first));
  const DVec3 step = palette[second] - palette[first];
  const double share = glm::dot(error, step) / std::max(glm::dot(step, step), 1.0);
  return {first, second, static_cast<uint8_t>(std::clamp(share, 0.0, 0.5) * 64)};
}

// Bayer's 8x8 matrix. Unlike diffused error, its pattern does not crawl from frame to frame.
int dither_threshold(int x, int y) {
  int threshold = 0;
  for (int bit = 0; bit < 3; ++bit) threshold = threshold << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
  return threshold;
}

}  // namespace

IndexedImage quantize(const Image& image, int left, int top) {
  const ColorHistogram histogram(image);
  const std::vector<DVec3> palette =
      choose_palette(histogram.bins(), histogram.has_transparency() ? 255 : 256);
  std::vector<EntryMix> mixes;
  mixes.reserve(histogram.bins().size());
  for (const ColorBin& bin : histogram.bins()) mixes.push_back(mix_for(bin.mean(), palette));

  IndexedImage indexed{{}, Raster<uint8_t>(image.width, image.height), histogram.has_transparency()};
  for (const DVec3 color : palette) {
    indexed.palette.push_back(
        {static_cast<uint8_t>(color.r), static_cast<uint8_t>(color.g), static_cast<uint8_t>(color.b), 255});
  }
  if (indexed.has_transparency) indexed.palette.push_back({255, 255, 255, 0});
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const Rgba8 pixel = image.at(x, y);
      if (pixel.a == 0) {
        indexed.indices.at(x, y) = static_cast<uint8_t>(palette.size());
        continue;
      }
      const EntryMix mix = mixes[histogram.bin_of(pixel)];
      const bool second = mix.share > 0 && dither_threshold(left + x, top + y) < mix.share;
      indexed.indices.at(x, y) = second ? mix.second : mix.first;
    }
  }
  return indexed;
}

}  // namespace rastr::gif

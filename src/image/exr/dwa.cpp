// OpenEXR's DWAA and DWAB compression. Colour channels are coded much as in JPEG, by a discrete cosine
// transform of 8x8 blocks of perceptually spaced values. Alpha is run-length coded, and other channels are
// deflated.

#include <bit>
#include <cmath>

#include "image/exr/chunk.h"
#include "math/elementary.h"
#include "platform/strings.h"

namespace rastr::exr {
namespace {

enum class DwaScheme { deflate, dct, runs };

struct DwaRule {
  DwaScheme scheme = DwaScheme::deflate;
  int component = -1;  // 0, 1 or 2 in a set of R, G and B, which is coded as Y'CbCr
};

// The chunk lists rules by channel name and sample type. The last that matches a channel holds.
std::vector<DwaRule> read_dwa_rules(FieldReader& input, std::span<const Channel> channels) {
  FieldReader list(input.take(input.read<uint16_t>() - uint64_t{2}), "EXR");
  std::vector<DwaRule> rules(channels.size());
  while (!list.rest().empty()) {
    const std::string name(list.take_until('\0'));
    const auto flags = list.read<uint8_t>();
    const auto type = static_cast<SampleType>(list.read<uint8_t>());
    const DwaRule rule{static_cast<DwaScheme>(flags >> 2 & 3), (flags >> 4) - 1};
    require(rule.scheme <= DwaScheme::runs && rule.component < 3);
    for (size_t c = 0; c < channels.size(); ++c) {
      const std::string base_name(channels[c].base_name());
      const bool matches = (flags & 1) != 0 ? to_lower(base_name) == to_lower(name) : base_name == name;
      if (matches && channels[c].type == type) rules[c] = rule;
    }
  }
  return rules;
}

// The channels that are transformed, in their stored order: each layer's R, G and B together, by the layers'
// names, and then the rest alone.
std::vector<std::vector<size_t>> dct_groups(std::span<const Channel> channels,
                                            std::span<const DwaRule> rules) {
  constexpr size_t none = SIZE_MAX;
  std::vector<std::vector<size_t>> groups;
  std::vector<bool> grouped(channels.size());
  for (size_t red = 0; red < channels.size(); ++red) {
    if (rules[red].component != 0) continue;
    std::vector<size_t> group(3, none);
    for (size_t c = 0; c < channels.size(); ++c) {
      const bool is_component = rules[c].scheme == DwaScheme::dct && rules[c].component >= 0 && !grouped[c];
      if (is_component && channels[c].layer() == channels[red].layer()) group[rules[c].component] = c;
    }
    if (std::ranges::count(group, none) > 0) continue;
    for (const size_t c : group) grouped[c] = true;
    groups.push_back(group);
  }
  std::ranges::stable_sort(groups, {}, [&](const std::vector<size_t>& group) {
    const std::string_view layer = channels[group[0]].layer();
    return layer.substr(0, layer.rfind('.'));
  });
  for (size_t c = 0; c < channels.size(); ++c) {
    if (rules[c].scheme == DwaScheme::dct && !grouped[c]) groups.push_back({c});
  }
  return groups;
}

using DctBlock = std::array<float, 64>;

// Where each coefficient of JPEG's zigzag sequence lies in the block.
constexpr auto zigzag_places = [] {
  std::array<uint8_t, 64> places{};
  size_t next = 0;
  for (int diagonal = 0; diagonal < 15; ++diagonal) {
    for (int i = std::max(0, diagonal - 7); i <= std::min(diagonal, 7); ++i) {
      places[next++] = diagonal % 2 == 1 ? 8 * i + diagonal - i : 8 * (diagonal - i) + i;
    }
  }
  return places;
}();

// The orthonormal inverse DCT of each column, written as a row. Two passes transform a block.
DctBlock inverse_dct_pass(const DctBlock& block) {
  static const DctBlock basis = [] {
    DctBlock values{};
    for (int k = 0; k < 8; ++k) {
      for (int x = 0; x < 8; ++x)
        values[8 * k + x] = static_cast<float>(cos_degrees(k == 0 ? 45 : 11.25 * (2 * x + 1) * k) / 2);
    }
    return values;
  }();
  DctBlock result{};
  for (int i = 0; i < 64; ++i) {
    if (block[i] == 0) continue;
    for (int x = 0; x < 8; ++x) result[i % 8 * 8 + x] += block[i] * basis[i / 8 * 8 + x];
  }
  return result;
}

// Undoes a gamma of 2.2 below 1, and a logarithm above. The argument is rounded to a half, as OpenEXR does.
float linear_from_perceptual(float value) {
  constexpr uint32_t finite_halves = 0x7c00;
  static const std::vector<float> table = [] {
    std::vector<float> values(finite_halves);
    for (uint16_t half = 0; half < finite_halves; ++half) {
      const double x = float_from_half(half);
      values[half] = static_cast<float>(
          x <= 1 ? portable_pow(x, 2.2) : portable_exp2(2.2 * 1.4426950408889634 * (std::min(x, 7.0) - 1)));
    }
    return values;
  }();
  const uint32_t half = (std::bit_cast<uint32_t>(std::abs(value) * 0x1p-112F) + 0x1000) >> 13;
  return half < finite_halves ? std::copysign(table[half], value) : 0;
}

struct DwaCoefficients {
  FieldReader dc;  // a plane for each channel
  FieldReader ac;  // block by block, with runs of zeros

  DctBlock next_block(uint16_t dc_value) {
    DctBlock block{float_from_half(dc_value)};
    for (size_t i = 1; i < 64;) {
      const auto code = ac.read<uint16_t>();
      if (code == 0xff00) break;
      if (code > 0xff00) {
        i += code & 255;
      } else {
        block[zigzag_places[i++]] = float_from_half(code);
      }
    }
    return inverse_dct_pass(inverse_dct_pass(block));
  }
};

void decode_dct_group(const std::vector<size_t>& group, DwaCoefficients& coefficients, Chunk& chunk) {
  const size_t across = divide_up(chunk.width, 8);
  const size_t count = across * divide_up(chunk.height, 8);
  const std::string_view dc = coefficients.dc.take(2 * count * group.size());
  const bool is_perceptual = group.size() == 3 || !chunk.channels[group[0]].perceptually_linear;
  std::array<DctBlock, 3> blocks{};
  for (size_t index = 0; index < count; ++index) {
    for (size_t k = 0; k < group.size(); ++k) {
      blocks[k] = coefficients.next_block(load_unaligned<uint16_t>(&dc[2 * (k * count + index)]));
    }
    const size_t left = index % across * 8;
    const size_t top = index / across * 8;
    for (size_t i = 0; i < 64; ++i) {
      if (left + i % 8 >= chunk.width || top + i / 8 >= chunk.height) continue;
      // Rec. 709. A channel on its own has no chroma, and so stays as it is.
      const float luma = blocks[0][i];
      const std::array rgb{luma + 1.5747F * blocks[2][i],
                           luma - 0.1873F * blocks[1][i] - 0.4682F * blocks[2][i],
                           luma + 1.8556F * blocks[1][i]};
      for (size_t k = 0; k < group.size(); ++k) {
        chunk.row(group[k], top + i / 8)[left + i % 8] =
            is_perceptual ? linear_from_perceptual(rgb[k]) : rgb[k];
      }
    }
  }
}

template <class T>
std::string_view bytes_in(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

struct DwaSizes {
  uint64_t version, other_bytes, other_compressed, ac_compressed, dc_compressed, runs_compressed, runs_bytes,
      runs_expanded, ac_count, dc_count, ac_is_deflated;
};

}  // namespace

void decompress_dwa(std::string_view data, Chunk& chunk) {
  FieldReader input(data, "EXR");
  const auto sizes = input.read<DwaSizes>();
  if (sizes.version != 2) throw_unsupported("EXR", "DWA version " + std::to_string(sizes.version));
  const std::vector<DwaRule> rules = read_dwa_rules(input, chunk.channels);
  const size_t padded_samples = chunk.channels.size() * (chunk.width + 7) * (chunk.height + 7);
  require(std::max({sizes.other_bytes, sizes.runs_bytes / 2, sizes.runs_expanded}) <= chunk.raw_bytes());
  require(std::max(sizes.ac_count, sizes.dc_count) <= padded_samples);

  const std::vector<uint8_t> other = inflated(input.take(sizes.other_compressed), sizes.other_bytes);
  const std::string_view ac_data = input.take(sizes.ac_compressed);
  const bool uses_huffman = sizes.ac_is_deflated == 0 && sizes.ac_count > 0;
  const std::string ac(uses_huffman ? bytes_in(decode_huffman(ac_data, sizes.ac_count))
                                    : bytes_in(inflated(ac_data, 2 * sizes.ac_count)));
  const std::vector<uint8_t> dc =
      undo_predictor(inflated(input.take(sizes.dc_compressed), 2 * sizes.dc_count));
  const std::vector<uint8_t> runs = expand_runs(
      bytes_in(inflated(input.take(sizes.runs_compressed), sizes.runs_bytes)), sizes.runs_expanded);

  DwaCoefficients coefficients{{bytes_in(dc), "EXR"}, {ac, "EXR"}};
  for (const std::vector<size_t>& group : dct_groups(chunk.channels, rules))
    decode_dct_group(group, coefficients, chunk);

  FieldReader other_planes(bytes_in(other), "EXR");
  FieldReader byte_planes(bytes_in(runs), "EXR");
  for (size_t c = 0; c < chunk.channels.size(); ++c) {
    if (rules[c].scheme == DwaScheme::dct) continue;
    const size_t size = chunk.channels[c].sample_bytes();
    const bool in_planes = rules[c].scheme == DwaScheme::runs;
    const std::string_view stored = (in_planes ? byte_planes : other_planes).take(size * chunk.area());
    std::vector<uint8_t> samples(stored.size());
    for (size_t i = 0; i < samples.size(); ++i)
      samples[i] = stored[in_planes ? i % size * chunk.area() + i / size : i];
    chunk.store(c, 0, samples.data(), chunk.area());
  }
}

}  // namespace rastr::exr

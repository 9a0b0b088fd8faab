#include "image/codecs/read_only_formats.h"

#include <charconv>
#include <cmath>

#include "platform/strings.h"

namespace rastr {
namespace {

constexpr std::string_view radiance_name = "Radiance HDR";

using Rgbe = std::array<uint8_t, 4>;

struct RadianceFile {
  FieldReader data;
  ImageHeader header{.linear = true};
  bool xyz = false;

  explicit RadianceFile(std::string_view bytes) : data(bytes, radiance_name) {
    for (std::string_view line = next_line(); !line.empty(); line = next_line()) {
      xyz |= line.starts_with("FORMAT=32-bit_rle_xyze");
    }
    read_resolution(next_line());
    header.file_could_hold = data.rest().size() * 64;  // a run of 255 pixels takes four bytes
    header.buffered_pixels = 5 * header.width;
  }

  std::string_view next_line() {
    const std::string_view line = data.take_until('\n');
    return line.substr(0, line.size() - (line.ends_with('\r') ? 1 : 0));
  }

  // "-Y 512 +X 1024" is the usual order: the axis across the scan lines, and then the one along them.
  void read_resolution(std::string_view line) {
    std::vector<std::string> words = split(line.substr(0, 100), ' ');
    std::erase(words, "");
    const auto check = [](bool ok) {
      if (!ok) throw_damaged(radiance_name, "its size line is not like \"-Y 512 +X 1024\"");
    };
    check(words.size() == 4);
    const auto size = [&](const std::string& word) {
      uint32_t value = 0;
      check(std::from_chars(word.data(), word.data() + word.size(), value).ec == std::errc());
      return value;
    };
    header.height = size(words[1]);
    header.width = size(words[3]);
    const bool transpose = words[0].ends_with('X');
    const std::string& x = words[transpose ? 0 : 2];
    const std::string& y = words[transpose ? 2 : 0];
    check((x == "+X" || x == "-X") && (y == "+Y" || y == "-Y"));
    header.orientation = {transpose, x == "-X", y == "+Y"};
  }
};

// The usual encoding: the runs of each component in turn.
void read_component_runs(FieldReader& data, std::span<Rgbe> line) {
  for (size_t component = 0; component < 4; ++component) {
    for (size_t x = 0; x < line.size();) {
      const auto code = data.read<uint8_t>();
      const bool repeats = code > 128;
      const size_t count = repeats ? code - 128 : code;
      if (count == 0 || count > line.size() - x)
        throw_damaged(radiance_name, "a run does not fit its scan line");
      const std::string_view values = data.take(repeats ? 1 : count);
      for (size_t i = 0; i < count; ++i) line[x++][component] = values[repeats ? 0 : i];
    }
  }
}

// Whole pixels. (1, 1, 1, n) repeats the last one n times, and each further such code is a higher byte of n.
void read_pixel_runs(FieldReader& data, std::span<Rgbe> line) {
  int shift = 0;
  for (size_t x = 0; x < line.size();) {
    const auto pixel = data.read<Rgbe>();
    if (pixel[0] != 1 || pixel[1] != 1 || pixel[2] != 1 || x == 0) {
      line[x++] = pixel;
      shift = 0;
      continue;
    }
    const size_t count = size_t{pixel[3]} << shift;
    if (shift > 24 || count > line.size() - x)
      throw_damaged(radiance_name, "a run does not fit its scan line");
    std::fill_n(line.data() + x, count, line[x - 1]);
    x += count;
    shift += 8;
  }
}

void read_rgbe_line(FieldReader& data, std::span<Rgbe> line) {
  const auto start = FieldReader(data).read<Rgbe>();
  if (line.size() > 0x7fff || start[0] != 2 || start[1] != 2 || start[2] >= 128)
    return read_pixel_runs(data, line);
  if (size_t{start[2]} * 256 + start[3] != line.size())
    throw_damaged(radiance_name, "a scan line has the wrong length");
  data.take(sizeof start);
  read_component_runs(data, line);
}

}  // namespace

ImageHeader radiance_header(std::string_view bytes) {
  return RadianceFile(bytes).header;
}

void read_radiance_rows(std::string_view bytes, const FloatRowSink& sink) {
  const Mat3 rgb_from_xyz(3.2406F, -0.9689F, 0.0557F, -1.5372F, 1.8758F, -0.2040F, -0.4986F, 0.0415F,
                          1.0570F);
  std::array<float, 256> scale{};
  for (int exponent = 1; exponent < 256; ++exponent) scale[exponent] = std::ldexp(1.0F, exponent - 136);

  RadianceFile file(bytes);
  std::vector<Rgbe> line(file.header.width);
  std::vector<Vec4> row(line.size());
  for (uint64_t y = 0; y < file.header.height; ++y) {
    read_rgbe_line(file.data, line);
    std::ranges::transform(line, row.begin(), [&](Rgbe pixel) {
      const Vec3 value = Vec3(pixel[0], pixel[1], pixel[2]) * scale[pixel[3]];
      return Vec4(file.xyz ? rgb_from_xyz * value : value, 1);
    });
    sink(row);
  }
}

}  // namespace rastr

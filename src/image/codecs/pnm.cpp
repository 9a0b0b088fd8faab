#include "image/codecs/read_only_formats.h"

#include <charconv>

namespace rastr {
namespace {

struct PnmFile {
  FieldReader data;
  size_t channels = 0;
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t white = 0;

  explicit PnmFile(std::string_view bytes) : data(bytes, "PNM", /*big_endian=*/true) {
    channels = data.take(2) == "P6" ? 3 : 1;
    width = next_number();
    height = next_number();
    white = next_number();
    data.take(1);
    if (white == 0 || white > 65535) throw_damaged("PNM", "its maximum value is not from 1 to 65535");
  }

  uint32_t next_number() {
    while (data.rest().find_first_of(" \t\n\v\f\r#") == 0) {
      if (data.take(1) == "#") data.take(data.rest().find_first_of("\n\r"));
    }
    const std::string_view text = data.rest();
    uint32_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc()) throw_damaged("PNM", "a number of its header is missing");
    data.take(end - text.data());
    return value;
  }

  float next_sample() {
    const int value = white > 255 ? data.read<uint16_t>() : data.read<uint8_t>();
    return static_cast<float>(value) / static_cast<float>(white);
  }
};

}  // namespace

ImageHeader pnm_header(std::string_view bytes) {
  const PnmFile file(bytes);
  return {file.width, file.height, file.data.rest().size() / file.channels};
}

void read_pnm_rows(std::string_view bytes, const FloatRowSink& sink) {
  PnmFile file(bytes);
  std::vector<Vec4> row(file.width);
  for (uint32_t y = 0; y < file.height; ++y) {
    for (Vec4& pixel : row) {
      pixel = Vec4(Vec3(file.next_sample()), 1);
      for (int c = 1; c < static_cast<int>(file.channels); ++c) pixel[c] = file.next_sample();
    }
    sink(row);
  }
}

}  // namespace rastr

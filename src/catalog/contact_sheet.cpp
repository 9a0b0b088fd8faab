#include <algorithm>
#include <array>
#include <cmath>

#include "catalog/catalog.h"
#include "image/encode.h"
#include "image/image_file.h"
#include "image/text/text.h"
#include "platform/error.h"
#include "platform/escape.h"
#include "platform/output_file.h"
#include "platform/parallel.h"

namespace rastr {
namespace {

constexpr int gap = 8;
constexpr int line_height = 12;
constexpr double font_size = 11;
constexpr Rgba8 paper{255, 255, 255, 255};
constexpr Rgba8 ink{40, 40, 46, 255};
constexpr Rgba8 failure_paper{252, 232, 230, 255};
constexpr Rgba8 failure_ink{176, 32, 24, 255};

void fill(Image& image, int left, int top, int width, int height, Rgba8 color) {
  for (int y = top; y < top + height; ++y) std::fill_n(&image.at(left, y), width, color);
}

struct Size {
  int width, height;
};

// Keeps the aspect ratio, and never enlarges.
Size shrink_to_fit(Size size, Size room) {
  const double scale = std::min({1.0, 1.0 * room.width / size.width, 1.0 * room.height / size.height});
  return {std::max(1, static_cast<int>(std::lround(size.width * scale))),
          std::max(1, static_cast<int>(std::lround(size.height * scale)))};
}

// The mean of the pixels that fall in pixel (x, y) when the picture shrinks to `size`.
Rgba8 shrunken_pixel(const Image& picture, Size size, int64_t x, int64_t y) {
  std::array<uint64_t, 3> sums{};
  uint64_t count = 0;
  for (int64_t row = y * picture.height / size.height; row < (y + 1) * picture.height / size.height; ++row) {
    for (int64_t column = x * picture.width / size.width; column < (x + 1) * picture.width / size.width;
         ++column) {
      const Rgba8 pixel = over_white(picture.at(static_cast<int>(column), static_cast<int>(row)));
      sums = {sums[0] + pixel.r, sums[1] + pixel.g, sums[2] + pixel.b};
      ++count;
    }
  }
  const auto mean = [&](uint64_t sum) { return static_cast<uint8_t>((sum + count / 2) / count); };
  return {mean(sums[0]), mean(sums[1]), mean(sums[2]), 255};
}

void draw_picture(Image& strip, int left, Size cell, const Image& picture) {
  const Size size = shrink_to_fit({picture.width, picture.height}, cell);
  for (int y = 0; y < size.height; ++y) {
    Rgba8* row = &strip.at(left + (cell.width - size.width) / 2, (cell.height - size.height) / 2 + y);
    for (int x = 0; x < size.width; ++x) row[x] = shrunken_pixel(picture, size, x, y);
  }
}

// A name that is too long keeps its end, which tells files apart best.
void draw_label(Image& strip, int left, int top, int width, const std::string& name, Rgba8 color) {
  const TextStyle style{.size = font_size, .color = color, .anchor = {0.5, 0.5}};
  draw_text(shorten_text(escape_terminal(name), style, width), style,
            {left + width / 2.0, top + line_height / 2.0}, Canvas(strip, 0, {left, 0, width, strip.height}));
}

// The first picture sets the cells' aspect ratio.
Size cell_size(const std::vector<CatalogItem>& items, const Limits& limits) {
  constexpr Size largest{256, 256};
  constexpr int least_width = 96;  // for the label
  const auto first =
      std::find_if(items.begin(), items.end(), [](const CatalogItem& item) { return !item.picture.empty(); });
  if (first == items.end()) return largest;
  const Image picture = read_image_file(first->picture, limits.image_pixels);
  const Size size = shrink_to_fit({picture.width, picture.height}, largest);
  return {std::max(size.width, least_width), std::max(size.height, 2 * line_height)};
}

}  // namespace

void write_contact_sheet(const std::vector<CatalogItem>& items, const std::string& path,
                         const Limits& limits) {
  const Size cell = cell_size(items, limits);
  const Size pitch{cell.width + gap, cell.height + line_height + 2 * gap};
  const size_t count = std::max<size_t>(items.size(), 1);
  const auto columns = static_cast<int>(std::ceil(std::sqrt(count)));
  const auto rows = static_cast<int>((count + columns - 1) / columns);
  const Size sheet{gap + columns * pitch.width, gap + rows * pitch.height};

  OutputFile file(path);
  const EncodeOptions options{image_format_of(path).value_or(ImageFormat::png)};
  const auto writer = make_image_writer(sheet.width, sheet.height, options,
                                        [&](std::string_view bytes) { file.write(bytes); });
  writer->write_rows(Image(sheet.width, gap, paper));
  for (size_t first = 0; first < count; first += columns) {
    Image strip(sheet.width, pitch.height, paper);
    parallel_for(std::min<size_t>(columns, items.size() - first), [&](size_t column, int /*worker*/) {
      const CatalogItem& item = items[first + column];
      const int left = gap + static_cast<int>(column) * pitch.width;
      if (item.picture.empty()) {
        fill(strip, left, 0, cell.width, cell.height, failure_paper);
        draw_label(strip, left, (cell.height - line_height) / 2, cell.width, "failed", failure_ink);
      } else {
        draw_picture(strip, left, cell, read_image_file(item.picture, limits.image_pixels));
      }
      draw_label(strip, left, cell.height + gap / 2, cell.width, item.name, ink);
    });
    writer->write_rows(strip);
  }
  writer->finish();
  file.commit();
}

}  // namespace rastr

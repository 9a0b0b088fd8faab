#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "catalog/catalog.h"
#include "image/encode.h"
#include "image/image_file.h"
#include "image/text/text.h"
#include "platform/escape.h"
#include "platform/number_text.h"
#include "platform/output_file.h"
#include "platform/parallel.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

constexpr size_t cells_a_page = 400;
constexpr size_t max_failure_cells = 8;  // more are listed as text
constexpr int cell_gap = 8;
constexpr int line_height = 12;
constexpr double font_size = 11;
constexpr Rgba8 paper{255, 255, 255, 255};
constexpr Rgba8 label_color{40, 40, 46, 255};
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
  constexpr int min_width = 96;  // for the label
  const auto first =
      std::find_if(items.begin(), items.end(), [](const CatalogItem& item) { return !item.picture.empty(); });
  if (first == items.end()) return largest;
  const Image picture = read_image_file(first->picture, limits.image_pixels);
  const Size size = shrink_to_fit({picture.width, picture.height}, largest);
  return {std::max(size.width, min_width), std::max(size.height, 2 * line_height)};
}

// A message starts with the input's path, which the name already tells.
std::string failure_line(const CatalogItem& item) {
  constexpr size_t longest = 400;
  const std::string_view error = item.error;
  return (item.name + (error.starts_with(item.source + ":") ? "" : ": "))
      .append(error.substr(error.starts_with(item.source + ":") ? item.source.size() : 0, longest));
}

// A line for each with its cause, or their names in columns when there are many.
Image failure_list(std::span<const CatalogItem> failures, int width) {
  constexpr size_t max_rows = 60;
  constexpr int name_width = 200;
  constexpr int row_height = line_height + 2;
  const size_t columns = failures.size() <= max_rows ? 1 : (width - cell_gap) / name_width;
  const size_t shown = std::min(failures.size(), columns * max_rows);
  const size_t rows = (shown + columns - 1) / columns;
  const int column_width = (width - cell_gap) / static_cast<int>(columns);

  Image list(width, static_cast<int>(rows + 1) * row_height + 2 * cell_gap, failure_paper);
  const TextStyle style{.size = font_size, .color = failure_ink, .anchor = {0, 0.5}};
  const auto draw_line = [&](const std::string& text, size_t column, size_t row, int room) {
    const int left = cell_gap + static_cast<int>(column) * column_width;
    draw_text(text, style, {left, cell_gap + (static_cast<double>(row) + 0.5) * row_height},
              Canvas(list, 0, {left, 0, room - cell_gap, list.height}));
  };
  draw_line(counted(failures.size(), "file") + " failed" +
                (shown < failures.size() ? "; these are the first " + std::to_string(shown) : ""),
            0, 0, width - cell_gap);
  for (size_t i = 0; i < shown; ++i) {
    const std::string text =
        columns == 1 ? escape_terminal(failure_line(failures[i]))
                     : shorten_text(escape_terminal(failures[i].name), style, column_width - cell_gap);
    draw_line(text, i / rows, 1 + i % rows, column_width);
  }
  return list;
}

void write_sheet_page(std::span<const CatalogItem> items, std::span<const CatalogItem> failures, Size cell,
                      const std::string& path, const Limits& limits) {
  constexpr int min_list_width = 640;
  const Size pitch{cell.width + cell_gap, cell.height + line_height + 2 * cell_gap};
  const size_t count = std::max<size_t>(items.size(), failures.empty() ? 1 : 0);
  const auto columns = std::max(1, static_cast<int>(std::ceil(std::sqrt(count))));
  const auto rows = static_cast<int>((count + columns - 1) / columns);
  const int width = std::max(cell_gap + columns * pitch.width, failures.empty() ? 0 : min_list_width);
  const Image list = failures.empty() ? Image() : failure_list(failures, width);
  const Size sheet{width, cell_gap + rows * pitch.height + list.height};

  OutputFile file(path);
  const EncodeOptions options{image_format_of(path).value_or(ImageFormat::png)};
  const auto writer = make_image_writer(sheet.width, sheet.height, options,
                                        [&](std::string_view bytes) { file.write(bytes); });
  writer->write_rows(Image(sheet.width, cell_gap, paper));
  for (size_t first = 0; first < count; first += columns) {
    Image strip(sheet.width, pitch.height, paper);
    parallel_for(std::min<size_t>(columns, items.size() - first), [&](size_t column, int /*worker*/) {
      const CatalogItem& item = items[first + column];
      const int left = cell_gap + static_cast<int>(column) * pitch.width;
      if (item.picture.empty()) {
        fill(strip, left, 0, cell.width, cell.height, failure_paper);
        draw_label(strip, left, (cell.height - line_height) / 2, cell.width, "failed", failure_ink);
      } else {
        draw_picture(strip, left, cell, read_image_file(item.picture, limits.image_pixels));
      }
      draw_label(strip, left, cell.height + cell_gap / 2, cell.width, item.name, label_color);
    });
    writer->write_rows(strip);
  }
  if (!list.empty()) writer->write_rows(list);
  writer->finish();
  file.commit();
}

}  // namespace

void write_contact_sheet(const std::vector<CatalogItem>& items, const std::string& path, const Limits& limits,
                         const std::function<void(const std::string&)>& check_path) {
  const Size cell = cell_size(items, limits);
  std::vector<CatalogItem> cells;
  std::vector<CatalogItem> failures;
  for (const CatalogItem& item : items) (item.picture.empty() ? failures : cells).push_back(item);
  if (items.size() <= cells_a_page && failures.size() <= max_failure_cells)
    return write_sheet_page(items, {}, cell, path, limits);
  if (is_stream(path)) return write_sheet_page(cells, failures, cell, path, limits);

  for (size_t first = 0; first == 0 || first < cells.size(); first += cells_a_page) {
    const std::string number = std::to_string(first / cells_a_page + 1);
    const std::string page = first == 0 ? path : without_extension(path) + "." + number + extension_of(path);
    check_path(page);
    write_sheet_page(std::span(cells).subspan(first, std::min(cells_a_page, cells.size() - first)),
                     std::span(failures).first(first == 0 ? failures.size() : 0), cell, page, limits);
  }
}

}  // namespace rastr

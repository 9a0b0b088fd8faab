#include "image/png/reader.h"

#include <optional>
#include <vector>

#include "image/codecs/stb.h"
#include "image/codecs/zlib_reader.h"
#include "image/png/format.h"
#include "image/png/unfilter.h"
#include "platform/error.h"
#include "platform/file_bytes.h"

namespace rastr {
namespace png {
namespace {

constexpr size_t chunk_framing = 12;  // the length, the type and the checksum

struct Ihdr {
  uint32_t width = 0;
  uint32_t height = 0;
  size_t depth = 0;
  ColorType color{};
  bool interlaced = false;
  bool is_regular = false;  // it has the signature, the size and the methods that the standard gives

  // Leaves `file` at the next chunk.
  explicit Ihdr(FieldReader& file) {
    is_regular = file.take(signature.size()) == signature;
    is_regular &= file.read<uint32_t>() == 13;
    if (file.take(4) != "IHDR") throw_damaged("PNG", "it does not begin with its header");
    width = file.read<uint32_t>();
    height = file.read<uint32_t>();
    depth = file.read<uint8_t>();
    color = file.read<ColorType>();
    is_regular &= file.read<uint16_t>() == 0;
    interlaced = file.read<uint8_t>() != 0;
    file.take(4);
    const bool is_packed = (depth == 1 || depth == 2 || depth == 4) && channels() == 1;
    if (channels() == 0 || !(is_packed || depth == 8 || (depth == 16 && color != ColorType::palette))) {
      throw_damaged("PNG", "its colour type or bit depth is invalid");
    }
  }

  size_t channels() const {
    constexpr std::array<size_t, 7> counts{1, 0, 3, 1, 2, 0, 4};
    return color <= ColorType::rgba ? counts[static_cast<size_t>(color)] : 0;
  }
  bool has_alpha_channel() const { return channels() % 2 == 0; }
  size_t row_bytes() const { return divide_up(width * channels() * depth, 8); }
};

// What follows the header.
struct Body {
  std::vector<std::string_view> data;
  std::string_view palette;
  std::string_view transparency;
  std::string order;  // a letter for each chunk that a decoder must understand, and one for all IDAT in a row

  explicit Body(FieldReader file) {
    ReadTrail trail;
    for (std::string_view type; type != "IEND" && file.rest().size() >= chunk_framing; file.take(4)) {
      const auto size = file.read<uint32_t>();
      type = file.take(4);
      const std::string_view content = file.take(size);
      trail.reach(content.data());
      if (type == "IDAT") data.push_back(content);
      if (type == "PLTE") palette = content;
      if (type == "tRNS") transparency = content;
      const bool is_ancillary = (type[0] & 0x20) != 0 && type != "tRNS";
      if (is_ancillary || (type == "IDAT" && order.ends_with('D'))) continue;
      order += type == "IDAT"   ? 'D'
               : type == "PLTE" ? 'P'
               : type == "tRNS" ? 'T'
               : type == "IEND" ? 'E'
                                : '?';
    }
  }

  bool is_regular(const Ihdr& header) const {
    const bool is_keyed = order.find('T') != std::string::npos;
    // Nothing but its data matters to the commonest kind.
    if (header.depth == 8 && header.channels() >= 3 && !is_keyed) return order.ends_with('E');
    if (header.color == ColorType::palette) {
      return (order == "PDE" || order == "PTDE") && !palette.empty() && palette.size() % 3 == 0 &&
             palette.size() <= 3 * size_t{256} && transparency.size() <= palette.size() / 3;
    }
    if (order != "TDE") return order == "DE";
    if (header.has_alpha_channel() || transparency.size() != 2 * header.channels()) return false;
    FieldReader key(transparency, "PNG", /*big_endian=*/true);
    while (!key.rest().empty()) {
      if (key.read<uint16_t>() >> header.depth != 0) return false;
    }
    return true;
  }
};

// The colour that a tRNS chunk makes clear, split into bytes as WavefrontUnfilter gives a pixel.
struct ColorKey {
  Rgba8 high{255, 255, 255, 255};
  Rgba8 low{255, 255, 255, 255};
};

std::optional<ColorKey> color_key(const Ihdr& header, std::string_view transparency) {
  if (header.color == ColorType::palette || header.has_alpha_channel() ||
      transparency.size() != 2 * header.channels())
    return std::nullopt;
  constexpr std::array channels{&Rgba8::r, &Rgba8::g, &Rgba8::b};
  ColorKey key;
  for (size_t c = 0; c < header.channels(); ++c) {
    if (header.depth < 16 && transparency[2 * c] != 0) return std::nullopt;
    key.high.*channels[c] = transparency[2 * c + (header.depth < 16 ? 1 : 0)];
    key.low.*channels[c] = transparency[2 * c + 1];
  }
  return key;
}

// For an image of one channel: the colour of each value.
std::array<Rgba8, 256> color_table(const Ihdr& header, const Body& body) {
  std::array<Rgba8, 256> table{};
  if (header.color == ColorType::palette) {
    for (size_t i = 0; i < table.size() && 3 * i + 3 <= body.palette.size(); ++i) {
      std::memcpy(&table[i], &body.palette[3 * i], 3);
      table[i].a = i < body.transparency.size() ? body.transparency[i] : 255;
    }
    return table;
  }
  const int greatest = (1 << std::min<size_t>(header.depth, 8)) - 1;
  for (int i = 0; i <= greatest; ++i) {
    const auto grey = static_cast<uint8_t>(i * 255 / greatest);
    table[i] = {grey, grey, grey, 255};
  }
  return table;
}

// The filters act on each byte of a sample apart. So the high bytes of 16-bit samples are an image of their
// own, and the low bytes are needed only to match a colour key.
class BytePlane {
 public:
  BytePlane(const Ihdr& header, bool low_bytes)
      : is_interleaved_(header.depth == 16),
        offset_(low_bytes ? 1 : 0),
        row_bytes_(header.row_bytes() / (is_interleaved_ ? 2 : 1)),
        unfilter_(row_bytes_ / header.channels(), header.channels()) {
    const size_t rows = std::min<size_t>(header.height, WavefrontUnfilter::batch_rows);
    if (is_interleaved_) picked_.resize(rows * (row_bytes_ + 1) + 2 * WavefrontUnfilter::margin);
  }

  void unfilter(const uint8_t* rows, int count) {
    unfilter_.unfilter(is_interleaved_ ? pick_bytes(rows, count) : rows, row_bytes_ + 1, count);
  }
  const Rgba8* row(int index) const { return unfilter_.row(index); }

 private:
  const uint8_t* pick_bytes(const uint8_t* rows, int count) {
    using Samples = uint16_t __attribute__((vector_size(32)));
    uint8_t* const start = picked_.data() + WavefrontUnfilter::margin;
    for (int y = 0; y < count; ++y) {
      const uint8_t* const from = rows + y * (2 * row_bytes_ + 1);
      uint8_t* const to = start + y * (row_bytes_ + 1);
      to[0] = from[0];
      for (size_t i = 0; i < row_bytes_; i += sizeof(Bytes16)) {
        Samples samples;
        std::memcpy(&samples, from + 1 + offset_ + 2 * i, sizeof samples);
        store(to + 1 + i, __builtin_convertvector(samples, Bytes16));
      }
    }
    return start;
  }

  bool is_interleaved_;
  size_t offset_;
  size_t row_bytes_;
  WavefrontUnfilter unfilter_;
  Buffer<uint8_t> picked_;
};

static_assert(DeflateReader::margin >= WavefrontUnfilter::margin);

class Rows final : public RowReader {
 public:
  // `is_strict`: the data must end with the last row.
  Rows(const Ihdr& header, Body body, bool is_strict)
      : RowReader(static_cast<int>(header.width), static_cast<int>(header.height)),
        header_(header),
        is_strict_(is_strict),
        stride_(header.row_bytes() + 1),
        table_(color_table(header, body)),
        key_(color_key(header, body.transparency)),
        data_(std::move(body.data), stride_ * rows_in_batch(), "PNG"),
        plane_(header, false) {
    if (key_ && header.depth == 16) low_plane_.emplace(header, true);
    if (key_ || header.channels() < 3) expanded_.resize(header.width);
  }

  const Rgba8* next_row() override {
    const int index = y_ % WavefrontUnfilter::batch_rows;
    if (index == 0) {
      const uint8_t* const rows = data_.read(stride_ * rows_in_batch());
      plane_.unfilter(rows, rows_in_batch());
      if (low_plane_) low_plane_->unfilter(rows, rows_in_batch());
    }
    if (++y_ == height()) check_end();
    if (expanded_.empty()) return plane_.row(index);
    expand(plane_.row(index));
    if (key_) clear_keyed_pixels(index);
    return expanded_.data();
  }

  void check_all() override {
    for (; y_ < height(); y_ += rows_in_batch()) {
      const uint8_t* const rows = data_.read(stride_ * rows_in_batch());
      for (int i = 0; i < rows_in_batch(); ++i) checked_filter(rows[i * stride_]);
    }
    check_end();
  }

 private:
  int rows_in_batch() const { return std::min(WavefrontUnfilter::batch_rows, height() - y_); }

  void check_end() {
    if (!data_.ends_here() && is_strict_) throw_damaged("PNG", "its data does not end with its last row");
  }

  // The value of pixel x in an image of one channel.
  uint8_t value_at(const Rgba8* row, size_t x) const {
    if (header_.depth >= 8) return row[x].r;
    const size_t bit = x * header_.depth;
    return row[bit / 8].r >> (8 - header_.depth - bit % 8) & ((1 << header_.depth) - 1);
  }

  void expand(const Rgba8* row) {
    const Rgba8* const end = row + expanded_.size();
    if (header_.channels() == 3) {
      std::copy(row, end, expanded_.data());
    } else if (header_.channels() == 2) {
      std::transform(row, end, expanded_.data(), [](Rgba8 in) { return Rgba8{in.r, in.r, in.r, in.g}; });
    } else if (header_.depth >= 8) {
      std::transform(row, end, expanded_.data(), [&](Rgba8 in) { return table_[in.r]; });
    } else {
      for (size_t x = 0; x < expanded_.size(); ++x) expanded_[x] = table_[value_at(row, x)];
    }
  }

  void clear_keyed_pixels(int index) {
    const Rgba8* const high = plane_.row(index);
    const Rgba8* const low = low_plane_ ? low_plane_->row(index) : nullptr;
    for (size_t x = 0; x < expanded_.size(); ++x) {
      const bool matches = header_.depth < 8 ? value_at(high, x) == key_->high.r : high[x] == key_->high;
      if (matches && (low == nullptr || low[x] == key_->low)) expanded_[x].a = 0;
    }
  }

  int y_ = 0;
  Ihdr header_;
  bool is_strict_;
  size_t stride_;  // of the filtered rows
  std::array<Rgba8, 256> table_;
  std::optional<ColorKey> key_;
  ZlibReader data_;
  BytePlane plane_;
  std::optional<BytePlane> low_plane_;
  Buffer<Rgba8> expanded_;  // empty where the unfiltered pixels are RGBA already
};

}  // namespace
}  // namespace png

ImageHeader png_header(std::string_view bytes) {
  FieldReader file(bytes, "PNG", /*big_endian=*/true);
  const png::Ihdr header(file);
  constexpr uint64_t buffered_rows = 90;  // a batch of the deepest pixels: filtered, split and unfiltered
  return {header.width, header.height,
          bytes.size() * max_deflate_ratio * 8 / (header.channels() * header.depth),
          uint64_t{header.width} * (header.interlaced ? header.height : buffered_rows)};
}

bool png_is_opaque(std::string_view bytes) {
  FieldReader file(bytes, "PNG", /*big_endian=*/true);
  const png::Ihdr header(file);
  if (header.has_alpha_channel() || header.color == png::ColorType::palette) return false;
  while (file.rest().size() >= png::chunk_framing) {
    const uint64_t size = file.read<uint32_t>();
    const std::string_view type = file.take(4);
    if (type == "IDAT") return true;
    if (type == "tRNS" || size + 4 > file.rest().size()) break;
    file.take(size + 4);
  }
  return false;
}

std::unique_ptr<RowReader> png_rows(std::string_view bytes, int halvings) {
  FieldReader file(bytes, "PNG", /*big_endian=*/true);
  const png::Ihdr header(file);
  if (header.interlaced) return nullptr;
  png::Body body(file);
  const bool is_strict = halvings == 0;
  if (is_strict && !(header.is_regular && body.is_regular(header))) return nullptr;
  return reduced_rows(std::make_unique<png::Rows>(header, std::move(body), is_strict), halvings);
}

Image decode_png(std::string_view bytes, int halvings) {
  try {
    if (const std::unique_ptr<RowReader> rows = png_rows(bytes, halvings)) return read_all_rows(*rows);
  } catch (const Error&) {
    if (halvings > 0) throw;  // stb_image would hold the whole image
  }
  return decode_with_stb(bytes, halvings);
}

}  // namespace rastr

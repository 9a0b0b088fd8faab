#include "image/codecs/read_only_formats.h"

#include <map>

#include "image/codecs/tiff_compression.h"

namespace rastr {
namespace tiff {
namespace {

enum class Tag : uint16_t {
  image_width = 256,
  image_length = 257,
  bits_per_sample = 258,
  compression = 259,
  photometric = 262,
  fill_order = 266,
  strip_offsets = 273,
  orientation = 274,
  samples_per_pixel = 277,
  rows_per_strip = 278,
  strip_byte_counts = 279,
  planar_configuration = 284,
  predictor = 317,
  color_map = 320,
  tile_width = 322,
  tile_length = 323,
  tile_offsets = 324,
  tile_byte_counts = 325,
  extra_samples = 338,
  sample_format = 339,
  jpeg_tables = 347,
};

enum class Photometric : uint16_t { white_is_zero, black_is_zero, rgb, palette, cmyk = 5, ycbcr };

// The first image file directory.
class Directory {
 public:
  explicit Directory(std::string_view bytes) : file_(bytes, "TIFF", bytes.starts_with('M')) {
    const bool is_big_tiff = file_.from(2).read<uint16_t>() == 43;
    const size_t word = is_big_tiff ? 8 : 4;
    FieldReader entries = file_.from(integer(file_.from(word), word));
    const uint64_t count = is_big_tiff ? entries.read<uint64_t>() : entries.read<uint16_t>();
    for (uint64_t i = 0; i < count; ++i, entries.take(2 * word)) {
      const auto tag = entries.read<Tag>();
      const size_t size = integer_size(entries.read<uint16_t>());
      const uint64_t values = integer(entries, word);
      if (size == 0 || values == 0 || values > bytes.size()) continue;
      const uint64_t place = bytes.size() - entries.rest().size() + word;
      fields_[tag] = {values * size <= word ? place : integer(file_.from(place), word), values, size};
    }
  }

  bool has(Tag tag) const { return fields_.contains(tag); }
  uint64_t count(Tag tag) const { return has(tag) ? fields_.at(tag).count : 0; }
  uint64_t value_or(Tag tag, uint64_t fallback) const { return has(tag) ? value(tag) : fallback; }

  uint64_t value(Tag tag, uint64_t index = 0) const {
    const auto found = fields_.find(tag);
    if (found == fields_.end() || index >= found->second.count) {
      throw_damaged("TIFF", "field " + std::to_string(static_cast<int>(tag)) + " is missing or too short");
    }
    const Field& field = found->second;
    return integer(file_.from(field.offset).from(index * field.size), field.size);
  }

  std::string_view bytes_of(Tag tag) const {
    return has(tag) ? range(fields_.at(tag).offset, fields_.at(tag).count) : std::string_view();
  }
  std::string_view range(uint64_t offset, uint64_t size) const { return file_.from(offset).take(size); }

 private:
  struct Field {
    uint64_t offset, count, size;
  };

  // 0 for the field types that are not unsigned integers.
  static size_t integer_size(uint16_t type) {
    return type == 1 || type == 7 ? 1 : type == 3 ? 2 : type == 4 ? 4 : type == 16 ? 8 : 0;
  }

  static uint64_t integer(FieldReader at, size_t size) {
    if (size == 1) return at.read<uint8_t>();
    if (size == 2) return at.read<uint16_t>();
    return size == 4 ? at.read<uint32_t>() : at.read<uint64_t>();
  }

  FieldReader file_;
  std::map<Tag, Field> fields_;
};

// An image is stored in chunks, which are strips or tiles. A band is a row of chunks.
class Reader {
 public:
  explicit Reader(std::string_view bytes) : fields_(bytes), file_size_(bytes.size()) {
    const auto small = [](uint64_t value, uint64_t most) {
      if (value == 0 || value > most) throw_damaged("TIFF", "a size in its header is out of range");
      return value;
    };
    constexpr uint64_t longest_side = 1 << 24;
    width_ = small(fields_.value(Tag::image_width), longest_side);
    height_ = small(fields_.value(Tag::image_length), longest_side);
    samples_ = small(fields_.value_or(Tag::samples_per_pixel, 1), 64);
    planes_ = fields_.value_or(Tag::planar_configuration, 1) == 2 ? samples_ : 1;
    compression_ = static_cast<Compression>(fields_.value_or(Tag::compression, 1));
    tiled_ = fields_.has(Tag::tile_width);
    shape_ = {tiled_ ? small(fields_.value(Tag::tile_width), longest_side) : width_, samples_ / planes_,
              small(fields_.value_or(Tag::bits_per_sample, 1), 64), bytes.starts_with('M')};
    chunk_rows_ = small(
        std::min(tiled_ ? fields_.value(Tag::tile_length) : fields_.value_or(Tag::rows_per_strip, height_),
                 height_),
        longest_side);
    chunks_across_ = divide_up(width_, shape_.width);
    // Uncompressed rows can be read one at a time, however tall their strip is.
    band_rows_ = compression_ == Compression::none ? 1 : chunk_rows_;
    read_sample_meaning();
  }

  ImageHeader header() const {
    const uint64_t best_ratio = compression_ == Compression::none ? 1 : 1 << 16;
    const uint64_t band_row_bytes = chunks_across_ * planes_ * shape_.row_bytes();
    // The Orientation field has the values of Exif's.
    const uint64_t turn = fields_.value_or(Tag::orientation, 1);
    return {width_,
            height_,
            file_size_ * best_ratio / band_row_bytes * width_,
            band_row_bytes * band_rows_ / 4 + 4 * width_,
            is_float_,
            {turn >= 5 && turn <= 8, turn == 2 || turn == 3 || turn == 6 || turn == 7,
             turn == 3 || turn == 4 || turn == 7 || turn == 8}};
  }

  void read_rows(const FloatRowSink& sink) const {
    const size_t row_bytes = shape_.row_bytes();
    const uint64_t predictor = fields_.value_or(Tag::predictor, 1);
    const bool is_predicted = compression_ != Compression::none && compression_ != Compression::pack_bits &&
                              compression_ != Compression::jpeg;
    Buffer<uint8_t> band(chunks_across_ * planes_ * band_rows_ * row_bytes);
    const auto chunk_row = [&](size_t column, size_t plane, size_t y) {
      return &band[((column * planes_ + plane) * band_rows_ + y) * row_bytes];
    };
    std::vector<Vec4> row(width_);
    for (uint64_t top = 0; top < height_; top += band_rows_) {
      const size_t rows = std::min(band_rows_, height_ - top);
      for (size_t i = 0; i < chunks_across_ * planes_; ++i) {
        const std::span<uint8_t> out(chunk_row(i / planes_, i % planes_, 0), rows * row_bytes);
        read_chunk(i / planes_, i % planes_, top, out);
        for (size_t y = 0; y < rows; ++y)
          restore_row(is_predicted ? predictor : 1, shape_, out.subspan(y * row_bytes, row_bytes));
      }
      for (size_t y = 0; y < rows; ++y) {
        for (size_t x = 0, column = 0; x < width_; ++column) {
          for (size_t i = 0; i < shape_.width && x < width_; ++i) {
            row[x++] = pixel([&](size_t sample) {
              return planes_ > 1 ? sample_at(chunk_row(column, sample, y), i)
                                 : sample_at(chunk_row(column, 0, y), i * samples_ + sample);
            });
          }
        }
        sink(row);
      }
    }
  }

 private:
  void read_sample_meaning() {
    const uint64_t format = fields_.value_or(Tag::sample_format, 1);
    const size_t bits = shape_.bits;
    is_float_ = format == 3;
    if (format == 2 || format > 4) throw_unsupported("TIFF", "signed or complex samples");
    if (is_float_ ? bits != 16 && bits != 32 && bits != 64 : bits > 16 && bits != 32) {
      throw_unsupported("TIFF", std::to_string(bits) + "-bit samples");
    }
    for (size_t i = 1; i < std::min(samples_, fields_.count(Tag::bits_per_sample)); ++i) {
      if (fields_.value(Tag::bits_per_sample, i) != bits)
        throw_unsupported("TIFF", "samples of different sizes");
    }
    if (fields_.value_or(Tag::fill_order, 1) != 1) throw_unsupported("TIFF", "reversed bit order");
    white_ = is_float_ ? 1 : static_cast<float>((uint64_t{1} << bits) - 1);

    photometric_ = static_cast<Photometric>(fields_.value_or(Tag::photometric, samples_ >= 3 ? 2 : 1));
    const bool is_rgb =
        photometric_ == Photometric::rgb ||
        (photometric_ == Photometric::ycbcr && compression_ == Compression::jpeg && planes_ == 1);
    if (!is_rgb && photometric_ > Photometric::palette && photometric_ != Photometric::cmyk) {
      throw_unsupported("TIFF",
                        "photometric interpretation " + std::to_string(static_cast<int>(photometric_)));
    }
    color_samples_ = is_rgb ? 3 : photometric_ == Photometric::cmyk ? 4 : 1;
    if (samples_ < color_samples_) throw_damaged("TIFF", "it has too few samples for its colours");
    // An extra sample is unspecified data (0), premultiplied alpha (1) or straight alpha (2).
    extra_sample_ = samples_ > color_samples_ ? fields_.value_or(Tag::extra_samples, 2) : 0;

    if (photometric_ != Photometric::palette) return;
    if (is_float_ || bits > 16) throw_damaged("TIFF", "its palette indices are not small integers");
    palette_.resize(size_t{1} << bits);
    // Some writers store bytes where the standard has 16 bits, and libtiff reads them so.
    float full = 255;
    for (size_t i = 0; i < 3 * palette_.size(); ++i) {
      const uint64_t level = fields_.value(Tag::color_map, i);
      palette_[i % palette_.size()][static_cast<int>(i >> bits)] = static_cast<float>(level);
      if (level > 255) full = 65535;
    }
    for (Vec3& color : palette_) color /= full;
  }

  void read_chunk(size_t column, size_t plane, uint64_t top, std::span<uint8_t> out) const {
    const uint64_t index =
        (plane * divide_up(height_, chunk_rows_) + top / chunk_rows_) * chunks_across_ + column;
    const uint64_t offset = fields_.value(tiled_ ? Tag::tile_offsets : Tag::strip_offsets, index);
    const std::string_view data =
        compression_ == Compression::none
            ? fields_.range(offset + top % chunk_rows_ * shape_.row_bytes(), out.size())
            : fields_.range(offset,
                            fields_.value(tiled_ ? Tag::tile_byte_counts : Tag::strip_byte_counts, index));
    if (compression_ != Compression::jpeg) return decompress(compression_, data, out);
    decompress_jpeg(fields_.bytes_of(Tag::jpeg_tables), data, photometric_ == Photometric::ycbcr, shape_,
                    chunk_rows_, out);
  }

  // As stored, not yet divided by white_.
  float sample_at(const uint8_t* row, size_t index) const {
    switch (shape_.bits) {
      case 8:
        return row[index];
      case 16: {
        const auto bits = load_unaligned<uint16_t>(row + 2 * index);
        return is_float_ ? float_from_half(bits) : static_cast<float>(bits);
      }
      case 32:
        return is_float_ ? load_unaligned<float>(row + 4 * index)
                         : static_cast<float>(load_unaligned<uint32_t>(row + 4 * index));
      case 64:
        return static_cast<float>(std::clamp(load_unaligned<double>(row + 8 * index), -1e38, 1e38));
      default:
        uint32_t value = 0;
        for (size_t bit = index * shape_.bits; bit < (index + 1) * shape_.bits; ++bit) {
          value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
        }
        return static_cast<float>(value);
    }
  }

  template <class Sample>
  Vec4 pixel(const Sample& sample) const {
    Vec3 color =
        color_samples_ == 1 ? Vec3(sample(0) / white_) : Vec3(sample(0), sample(1), sample(2)) / white_;
    if (photometric_ == Photometric::white_is_zero) color = 1.0F - color;
    if (photometric_ == Photometric::palette) color = palette_[static_cast<size_t>(sample(0))];
    if (photometric_ == Photometric::cmyk) color = (1.0F - color) * (1 - sample(3) / white_);
    const Vec4 result(color, extra_sample_ == 0 ? 1 : sample(color_samples_) / white_);
    return extra_sample_ == 1 ? with_straight_alpha(result) : result;
  }

  Directory fields_;
  uint64_t file_size_;
  uint64_t width_ = 0;
  uint64_t height_ = 0;
  uint64_t samples_ = 0;
  uint64_t planes_ = 0;
  Compression compression_{};
  bool tiled_ = false;
  ChunkShape shape_{};
  uint64_t chunk_rows_ = 0;
  uint64_t chunks_across_ = 0;
  uint64_t band_rows_ = 0;

  Photometric photometric_{};
  bool is_float_ = false;
  float white_ = 1;
  size_t color_samples_ = 0;
  uint64_t extra_sample_ = 0;
  std::vector<Vec3> palette_;
};

}  // namespace
}  // namespace tiff

ImageHeader tiff_header(std::string_view bytes) {
  return tiff::Reader(bytes).header();
}

void read_tiff_rows(std::string_view bytes, const FloatRowSink& sink) {
  tiff::Reader(bytes).read_rows(sink);
}

}  // namespace rastr

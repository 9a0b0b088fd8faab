#include "image/codecs/tiff_compression.h"

#include <cstring>

#include "image/codecs/byte_stream.h"
#include "image/codecs/jpeg.h"

namespace rastr::tiff {
namespace {

// Welch's LZW, as in section 13 of TIFF 6.0. Every string of the table has been written already, so an entry
// is a range of the output.
void decompress_lzw(std::string_view data, std::span<uint8_t> out) {
  constexpr uint32_t clear_code = 256;
  constexpr uint32_t first_string = 258;
  constexpr size_t max_strings = 4096 - first_string;
  struct Range {
    size_t start, size;
  };
  std::vector<Range> strings;
  Range previous{0, 0};
  FieldReader input(data, "TIFF");
  uint32_t bits = 0;
  int bit_count = 0;
  for (size_t at = 0; at < out.size();) {
    // Codes widen one entry early.
    const size_t next_code = first_string + strings.size() + 1;
    const int width = next_code < 512 ? 9 : next_code < 1024 ? 10 : next_code < 2048 ? 11 : 12;
    for (; bit_count < width; bit_count += 8) bits = bits << 8 | input.read<uint8_t>();
    bit_count -= width;
    const uint32_t code = bits >> bit_count & ((1U << width) - 1);
    if (code == clear_code) {
      strings.clear();
      previous = {0, 0};
      continue;
    }
    if (previous.size > 0 && strings.size() < max_strings)
      strings.push_back({previous.start, previous.size + 1});
    if (code < clear_code) {
      previous = {at, 1};
      out[at++] = static_cast<uint8_t>(code);
      continue;
    }
    if (code < first_string || code - first_string >= strings.size())
      throw_damaged("TIFF", "its LZW data is invalid");
    const Range string = strings[code - first_string];
    previous = {at, std::min(string.size, out.size() - at)};
    for (size_t i = 0; i < previous.size; ++i) out[at++] = out[string.start + i];
  }
}

template <class Sample>
void accumulate_samples(std::span<uint8_t> row, size_t samples) {
  const size_t stride = samples * sizeof(Sample);
  for (size_t at = stride; at < row.size(); at += sizeof(Sample)) {
    const Sample sum = load_unaligned<Sample>(&row[at]) + load_unaligned<Sample>(&row[at - stride]);
    std::memcpy(&row[at], &sum, sizeof sum);
  }
}

}  // namespace

void decompress_pack_bits(FieldReader& input, std::span<uint8_t> out) {
  for (size_t at = 0; at < out.size();) {
    const auto code = input.read<uint8_t>();
    if (code == 128) continue;
    const bool repeats = code > 128;
    const size_t count = repeats ? 257 - code : code + 1;
    const std::string_view values = input.take(repeats ? 1 : count);
    for (size_t i = 0; i < count && at < out.size(); ++i) out[at++] = values[repeats ? 0 : i];
  }
}

void decompress(Compression compression, std::string_view data, std::span<uint8_t> out) {
  switch (compression) {
    case Compression::none:
      return stored_stream(data, "TIFF")(out);
    case Compression::lzw:
      return decompress_lzw(data, out);
    case Compression::deflate:
    case Compression::old_deflate:
      return zlib_stream(data, "TIFF")(out);
    case Compression::pack_bits: {
      FieldReader input(data, "TIFF");
      return decompress_pack_bits(input, out);
    }
    case Compression::zstd:
      return zstd_stream(data, "TIFF")(out);
    default:
      throw_unsupported("TIFF", "compression " + std::to_string(static_cast<int>(compression)));
  }
}

void decompress_jpeg(std::string_view tables, std::string_view data, bool is_ycbcr, const ChunkShape& shape,
                     size_t full_rows, std::span<uint8_t> out) {
  if (shape.bits != 8 || (shape.samples != 1 && shape.samples != 3)) {
    throw_unsupported("TIFF", "JPEG data that is not 8-bit grey or colour");
  }
  // The chunk becomes a whole JPEG file, in which an Adobe marker states the colour space.
  std::string file(
      "\xff\xd8\xff\xee\0\x0e"
      "Adobe\0\x64\0\0\0\0",
      17);
  file += is_ycbcr ? '\1' : '\0';
  if (tables.size() > 4) file += tables.substr(2, tables.size() - 4);
  file += FieldReader(data, "TIFF").from(2).rest();

  const size_t rows = out.size() / shape.row_bytes();
  const ImageHeader header = jpeg_header(file);
  // A tile may be taller than the whole image.
  if (header.width != shape.width || header.height < rows ||
      header.height > std::max<size_t>(full_rows, 1024) ||
      header.width * header.height > header.file_could_hold) {
    throw_damaged("TIFF", "its JPEG data has the wrong size");
  }
  const Image image = decode_jpeg(file, 0);
  for (size_t i = 0; i < rows * shape.width; ++i)
    std::memcpy(&out[i * shape.samples], &image.pixels[i], shape.samples);
}

void restore_row(uint64_t predictor, const ChunkShape& shape, std::span<uint8_t> row) {
  const size_t size = shape.bits % 8 == 0 ? shape.bits / 8 : 0;
  if (predictor == 3 && size > 0) {
    // Adobe's floating-point predictor: the samples' bytes lie in planes, the most significant first.
    accumulate_samples<uint8_t>(row, shape.samples);
    const std::vector<uint8_t> planes(row.begin(), row.end());
    const size_t count = row.size() / size;
    for (size_t i = 0; i < row.size(); ++i) row[i] = planes[(size - 1 - i % size) * count + i / size];
    return;
  }
  if (shape.big_endian && size > 1) {
    for (size_t at = 0; at < row.size(); at += size) std::ranges::reverse(row.subspan(at, size));
  }
  if (predictor == 1) return;
  if (predictor == 2 && size == 1) return accumulate_samples<uint8_t>(row, shape.samples);
  if (predictor == 2 && size == 2) return accumulate_samples<uint16_t>(row, shape.samples);
  if (predictor == 2 && size == 4) return accumulate_samples<uint32_t>(row, shape.samples);
  throw_unsupported("TIFF", "predictor " + std::to_string(predictor) + " on " + std::to_string(shape.bits) +
                                "-bit samples");
}

}  // namespace rastr::tiff

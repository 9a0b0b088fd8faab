// GIF89a. Frames are encoded apart from each other, which giflib's interface to a whole file does not allow.

#include "image/codecs/writers.h"

#include <algorithm>
#include <bit>

#include "image/gif/palette.h"
#include "math/rect.h"
#include "platform/error.h"

namespace rastr {
namespace {

std::string gif_word(int value) {
  return {static_cast<char>(value), static_cast<char>(value >> 8)};
}

// Packs codes from the lowest bit up, into sub-blocks of at most 255 bytes.
class GifCodes {
 public:
  void add(uint32_t code, int width) {
    bits_ |= code << held_;
    for (held_ += width; held_ >= 8; held_ -= 8, bits_ >>= 8) bytes_ += static_cast<char>(bits_);
  }

  std::string finish() {
    add(0, 7);
    std::string blocks;
    for (size_t at = 0; at < bytes_.size(); at += 255) {
      const std::string_view block = std::string_view(bytes_).substr(at, 255);
      (blocks += static_cast<char>(block.size())) += block;
    }
    return blocks + '\0';
  }

 private:
  std::string bytes_;
  uint32_t bits_ = 0;
  int held_ = 0;
};

// Welch's LZW, with codes that grow to 12 bits and a table that is cleared when full.
std::string gif_image_data(const Buffer<uint8_t>& indices, int index_bits) {
  constexpr uint32_t max_codes = 4096;
  constexpr int slot_bits = 14;
  const uint32_t clear = 1U << index_bits;
  std::vector<uint32_t> slots;  // a string's prefix and last index, above its code; 0 when empty
  GifCodes codes;
  uint32_t next = clear + 2;
  const auto put = [&](uint32_t code) { codes.add(code, static_cast<int>(std::bit_width(next - 1))); };
  const auto restart = [&] {
    put(clear);
    slots.assign(size_t{1} << slot_bits, 0);
    next = clear + 2;
  };
  restart();
  uint32_t prefix = indices[0];
  for (size_t i = 1; i < indices.size(); ++i) {
    const uint32_t key = prefix << 8 | indices[i];
    size_t place = key * 0x9e3779b1U >> (32 - slot_bits);
    while (slots[place] != 0 && slots[place] >> 12 != key) place = (place + 1) % (size_t{1} << slot_bits);
    if (slots[place] != 0) {
      prefix = slots[place] % max_codes;
      continue;
    }
    put(prefix);
    slots[place] = key << 12 | next++;
    if (next == max_codes) restart();
    prefix = indices[i];
  }
  put(prefix);
  ++next;  // the decoder adds a string for the last code too
  put(clear + 1);
  return static_cast<char>(index_bits) + codes.finish();
}

// The box around the pixels that differ. If none does it is one pixel, since a frame may not be empty.
Rect changed_area(const Image& frame, const Image& previous) {
  Rect area;
  for (int y = 0; y < frame.height; ++y) {
    const Rgba8* row = frame.row(y);
    const auto first = static_cast<int>(std::mismatch(row, row + frame.width, previous.row(y)).first - row);
    if (first == frame.width) continue;
    int end = frame.width;
    while (row[end - 1] == previous.at(end - 1, y)) --end;
    area = joined(area, {first, y, end - first, 1});
  }
  return area.empty() ? Rect{0, 0, 1, 1} : area;
}

class GifWriter final : public AnimationWriter {
 public:
  GifWriter(const Animation& animation, ByteSink sink) : animation_(animation), sink_(std::move(sink)) {}

  bool uses_previous() const override { return animation_.opaque; }

  EncodedFrame encode(const Image& frame, const Image* previous) const override {
    if (!uses_previous()) previous = nullptr;
    const Rect area =
        previous != nullptr ? changed_area(frame, *previous) : Rect{0, 0, frame.width, frame.height};
    Image shown(area.width, area.height);
    for (int y = area.y; y < area.y_end(); ++y) {
      for (int x = area.x; x < area.x_end(); ++x) {
        const Rgba8 pixel = frame.at(x, y);
        const bool transparent =
            animation_.opaque ? previous != nullptr && pixel == previous->at(x, y) : pixel.a < 128;
        shown.at(x - area.x, y - area.y) = transparent ? Rgba8{} : pixel.a == 255 ? pixel : over_white(pixel);
      }
    }
    const gif::IndexedImage indexed = gif::quantize(shown, area.x, area.y);

    const int bits = std::max(2, static_cast<int>(std::bit_width(indexed.palette.size() - 1)));
    constexpr int local_palette = 0x80;
    std::string image = "," + gif_word(area.x) + gif_word(area.y) + gif_word(area.width) +
                        gif_word(area.height) + static_cast<char>(local_palette | (bits - 1));
    for (const Rgba8 color : indexed.palette)
      image += {static_cast<char>(color.r), static_cast<char>(color.g), static_cast<char>(color.b)};
    image.append(3 * ((size_t{1} << bits) - indexed.palette.size()), '\0');
    const std::string transparent_index(indexed.has_transparency ? 1 : 0,
                                        static_cast<char>(indexed.palette.size() - 1));
    return {transparent_index, image + gif_image_data(indexed.indices.pixels, bits)};
  }

  void append(const EncodedFrame& frame) override {
    if (written_ == 0) sink_(header());
    const std::string& transparent_index = frame[0];
    constexpr int keep = 1 << 2;
    constexpr int erase = 2 << 2;
    const int flags = (animation_.opaque ? keep : erase) | (transparent_index.empty() ? 0 : 1);
    const int delay = std::max(1, animation_.ticks_of_frame(written_++, 10));
    sink_("!\xf9\x04" + std::string(1, static_cast<char>(flags)) + gif_word(delay) +
          (transparent_index.empty() ? '\0' : transparent_index[0]) + '\0' + frame[1]);
  }

  void finish() override { sink_(";"); }

 private:
  std::string header() const {
    const std::string no_global_palette("\x70\0\0", 3);
    const std::string loop_for_ever("!\xff\x0bNETSCAPE2.0\x03\x01\0\0\0", 19);
    return "GIF89a" + gif_word(animation_.width) + gif_word(animation_.height) + no_global_palette +
           (animation_.frame_count > 1 ? loop_for_ever : "");
  }

  Animation animation_;
  ByteSink sink_;
  int written_ = 0;
};

}  // namespace

std::unique_ptr<AnimationWriter> make_gif_writer(const Animation& animation, ByteSink sink) {
  if (std::max(animation.width, animation.height) > UINT16_MAX)
    throw Error("a GIF is at most 65535 pixels on a side; write a PNG");
  return std::make_unique<GifWriter>(animation, std::move(sink));
}

}  // namespace rastr

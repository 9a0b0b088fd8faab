#include "image/frames.h"

#include <webp/decode.h>
#include <webp/demux.h>

#include <cstring>
#include <utility>

#include "image/codecs/webp.h"
#include "image/png/chunks.h"
#include "image/png/reader.h"
#include "math/rect.h"
#include "platform/error.h"

namespace rastr {
namespace {

ImageFrame decode_frame(std::string_view bytes, const Limit& pixels) {
  return {decode_image(bytes, pixels), decode_deep_image(bytes, pixels)};
}

// APNG's values.
enum class Disposal : uint8_t { keep, clear, restore };

// A frame as APNG and GIF store it: a rectangle that is drawn over the frames before it.
struct FramePatch {
  Rect place;
  std::string file{};  // its pixels, as a still image in the same format
  double milliseconds = 0;
  Disposal disposal = Disposal::keep;
  bool blends = true;
};

class FrameCanvas {
 public:
  FrameCanvas(std::string_view bytes, std::string_view format, const Limit& pixels)
      : format_(format), pixels_(pixels) {
    const ImageInfo info = read_image_info(bytes);
    pixels.check(info.width * info.height);
    levels_ = {static_cast<int>(info.width), static_cast<int>(info.height), Vec4(0)};
  }

  ImageFrame draw(const FramePatch& patch) {
    const Rect& place = patch.place;
    if (place.empty() || intersection(place, {0, 0, levels_.width, levels_.height}) != place)
      throw_damaged(format_, "a frame lies outside the picture");
    const ImageFrame source = decode_frame(patch.file, pixels_);
    is_deep_ |= !source.levels.empty();
    Raster<Vec4> before = patch.disposal == Disposal::restore ? levels_ : Raster<Vec4>();
    for (int y = 0; y < place.height; ++y) {
      for (int x = 0; x < place.width; ++x) {
        const Vec4 above = source.levels.empty() ? levels_of(source.image.at(x, y)) : source.levels.at(x, y);
        Vec4& below = levels_.at(place.x + x, place.y + y);
        below = patch.blends ? over(above, below) : above;
      }
    }
    ImageFrame frame{Image(levels_.width, levels_.height), is_deep_ ? levels_ : Raster<Vec4>(),
                     patch.milliseconds};
    std::ranges::transform(levels_.pixels, frame.image.pixels.begin(),
                           [](Vec4 pixel) { return quantized(pixel / full_level, false); });
    if (patch.disposal == Disposal::restore) levels_ = std::move(before);
    for (int y = place.y; patch.disposal == Disposal::clear && y < place.y_end(); ++y)
      std::fill_n(&levels_.at(place.x, y), place.width, Vec4(0));
    return frame;
  }

 private:
  static Vec4 over(Vec4 above, Vec4 below) {
    if (above.a == 0) return below;
    const float through = below.a * (1 - above.a / full_level);
    const float alpha = above.a + through;
    return glm::round(Vec4((Vec3(above) * above.a + Vec3(below) * through) / alpha, alpha));
  }

  std::string_view format_;
  Limit pixels_;
  Raster<Vec4> levels_;
  bool is_deep_ = false;
};

bool is_apng(std::string_view bytes) {
  if (!is_png(bytes)) return false;
  png::ChunkReader chunks(bytes);
  for (auto chunk = chunks.next(); chunk && chunk->type != "IDAT"; chunk = chunks.next()) {
    if (chunk->type == "acTL") return true;
  }
  return false;
}

// Each frame's data is wrapped as a PNG file of its own. A default image with no fcTL chunk is not a frame.
class ApngFrames {
 public:
  ApngFrames(std::string_view bytes, const Limit& pixels) : canvas_(bytes, "PNG", pixels), chunks_(bytes) {
    for (advance(); !ends_frame(); advance()) {
      if (chunk_.type == "IHDR") header_ = chunk_.content;
      if (chunk_.type == "PLTE" || chunk_.type == "tRNS") palette_ += chunk_.whole;
    }
  }

  std::optional<ImageFrame> operator()() {
    if (chunk_.type == "IEND") return std::nullopt;
    FieldReader control = FieldReader(chunk_.content, "PNG", true).from(4);
    const std::string_view size = control.rest().substr(0, 8);
    const auto coordinate = [&] { return static_cast<int>(std::min(control.read<uint32_t>(), 1U << 29)); };
    FramePatch patch;
    for (int* field : {&patch.place.width, &patch.place.height, &patch.place.x, &patch.place.y})
      *field = coordinate();
    const double numerator = control.read<uint16_t>();
    const auto denominator = control.read<uint16_t>();
    patch.milliseconds = 1000 * numerator / (denominator == 0 ? 100 : denominator);
    patch.disposal = static_cast<Disposal>(control.read<uint8_t>());
    patch.blends = control.read<uint8_t>() != 0;

    std::string data;
    for (advance(); !ends_frame(); advance()) {
      if (chunk_.type == "IDAT") data += chunk_.content;
      if (chunk_.type == "fdAT") data += FieldReader(chunk_.content, "PNG").from(4).rest();
    }
    const std::string header = std::string(size).append(FieldReader(header_, "PNG").from(8).rest());
    patch.file = std::string(png::signature) + png::make_chunk("IHDR", header) + palette_ +
                 png::make_chunk("IDAT", data) + png::make_chunk("IEND", "");
    return canvas_.draw(patch);
  }

 private:
  void advance() {
    const std::optional<png::Chunk> chunk = chunks_.next();
    if (!chunk) throw Error("the image is cut short");
    chunk_ = *chunk;
  }
  bool ends_frame() const { return chunk_.type == "fcTL" || chunk_.type == "IEND"; }

  FrameCanvas canvas_;
  png::ChunkReader chunks_;
  png::Chunk chunk_;
  std::string_view header_;
  std::string palette_;
};

// Each image block is wrapped as a GIF file of its own.
class GifFrames {
 public:
  GifFrames(std::string_view bytes, const Limit& pixels)
      : canvas_(bytes, "GIF", pixels), fields_(bytes, "GIF") {
    screen_flags_ = fields_.take(13)[10];
    palette_ = take_palette(screen_flags_);
  }

  std::optional<ImageFrame> operator()() {
    constexpr uint8_t graphic_control = 0xf9;
    std::string_view control;
    // Some writers leave out the trailer.
    while (!fields_.rest().empty()) {
      const char introducer = fields_.read<char>();
      if (introducer == ';') break;
      if (introducer == ',') return canvas_.draw(take_image(control));
      if (introducer == '\0') continue;  // padding, which browsers skip
      if (introducer != '!') throw_damaged("GIF", "a block is of no known kind");
      const auto label = fields_.read<uint8_t>();
      const std::string_view blocks = take_blocks();
      if (label == graphic_control) control = blocks;
    }
    return std::nullopt;
  }

 private:
  std::string_view take_palette(char flags) {
    return fields_.take((flags & 0x80) != 0 ? 6 << (flags & 7) : 0);
  }

  std::string_view take_blocks() {
    const char* start = fields_.rest().data();
    while (const auto size = fields_.read<uint8_t>()) fields_.take(size);
    return {start, fields_.rest().data()};
  }

  FramePatch take_image(std::string_view control) {
    FramePatch patch;
    const std::string_view descriptor = fields_.rest();
    for (int* field : {&patch.place.x, &patch.place.y, &patch.place.width, &patch.place.height})
      *field = fields_.read<uint16_t>();
    take_palette(fields_.read<char>());
    fields_.take(1);  // the LZW code size
    take_blocks();

    patch.file.append("GIF89a").append(descriptor.substr(4, 4)).append({screen_flags_, '\0', '\0'});
    patch.file += palette_;
    if (!control.empty()) {
      FieldReader settings = FieldReader(control, "GIF").from(1);
      const int method = settings.read<uint8_t>() >> 2 & 7;
      patch.disposal = method == 2 ? Disposal::clear : method == 3 ? Disposal::restore : Disposal::keep;
      patch.milliseconds = 10.0 * settings.read<uint16_t>();
      patch.file.append("!\xf9").append(control);
    }
    patch.file.append(",").append(4, '\0').append(descriptor.data() + 4, fields_.rest().data()).append(";");
    return patch;
  }

  FrameCanvas canvas_;
  FieldReader fields_;
  char screen_flags_ = 0;
  std::string_view palette_;
};

bool is_animated_webp(std::string_view bytes) {
  WebPBitstreamFeatures features;
  return is_webp(bytes) &&
         WebPGetFeatures(reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size(), &features) ==
             VP8_STATUS_OK &&
         features.has_animation != 0;
}

FrameReader webp_frames(std::string_view bytes, const Limit& pixels) {
  const ImageInfo info = read_image_info(bytes);
  pixels.check(info.width * info.height);
  const WebPData data{reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()};
  const std::shared_ptr<WebPAnimDecoder> decoder(WebPAnimDecoderNew(&data, nullptr), WebPAnimDecoderDelete);
  if (!decoder) throw_damaged("WebP", "its frames can't be listed");
  return [decoder, info, start = 0]() mutable -> std::optional<ImageFrame> {
    if (WebPAnimDecoderHasMoreFrames(decoder.get()) == 0) return std::nullopt;
    uint8_t* canvas = nullptr;
    int end = 0;
    if (WebPAnimDecoderGetNext(decoder.get(), &canvas, &end) == 0)
      throw_damaged("WebP", "a frame can't be read");
    ImageFrame frame{Image(static_cast<int>(info.width), static_cast<int>(info.height))};
    std::memcpy(frame.image.pixels.data(), canvas, frame.image.pixels.size() * sizeof(Rgba8));
    frame.milliseconds = static_cast<double>(end) - std::exchange(start, end);
    return frame;
  };
}

FrameReader open_frames(std::string_view bytes, const Limit& pixels) {
  if (is_apng(bytes)) return ApngFrames(bytes, pixels);
  if (bytes.starts_with("GIF8")) return GifFrames(bytes, pixels);
  if (is_animated_webp(bytes)) return webp_frames(bytes, pixels);
  return [bytes, pixels, done = false]() mutable {
    return std::exchange(done, true) ? std::nullopt : std::optional(decode_frame(bytes, pixels));
  };
}

}  // namespace

FrameReader read_frames(std::string_view bytes, const Limit& pixels, const std::string& file) {
  return [bytes, pixels, file, source = FrameReader(), pixels_read = uint64_t{0}]() mutable {
    try {
      if (!source) source = open_frames(bytes, pixels);
      std::optional<ImageFrame> frame = source();
      if (!frame && pixels_read == 0) throw Error("the image has no frames");
      if (frame) pixels.check(pixels_read += frame->image.pixels.size());
      return frame;
    } catch (const Error& error) {
      throw error.in_file(file);
    }
  };
}

FrameReader single_frame(ImageFrame frame) {
  return [held = std::optional(std::move(frame))]() mutable { return std::exchange(held, std::nullopt); };
}

}  // namespace rastr

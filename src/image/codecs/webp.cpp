#include "image/codecs/webp.h"

#include <webp/decode.h>
#include <webp/demux.h>
#include <webp/encode.h>
#include <webp/mux.h>

#include <algorithm>
#include <cstring>

#include "platform/error.h"

namespace rastr {
namespace {

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

WebPData as_data(std::string_view bytes) {
  return {reinterpret_cast<const uint8_t*>(bytes.data()), bytes.size()};
}

void check_decoded(bool ok) {
  if (!ok) throw Error("the WebP image is damaged or cut short");
}

void check_encoded(bool ok) {
  if (!ok) throw Error("the WebP encoder ran out of room; try a smaller image or a PNG");
}

WebPBitstreamFeatures webp_features(const WebPData& data) {
  WebPBitstreamFeatures features;
  check_decoded(WebPGetFeatures(data.bytes, data.size, &features) == VP8_STATUS_OK);
  return features;
}

void decode_first_frame(const WebPData& data, Image& image) {
  const Owned<WebPAnimDecoder> decoder(WebPAnimDecoderNew(&data, nullptr), WebPAnimDecoderDelete);
  uint8_t* canvas = nullptr;
  int milliseconds = 0;
  check_decoded(decoder && WebPAnimDecoderGetNext(decoder.get(), &canvas, &milliseconds) != 0);
  std::memcpy(image.pixels.data(), canvas, image.pixels.size() * sizeof(Rgba8));
}

WebPConfig make_config(std::optional<int> quality) {
  WebPConfig config;
  check_encoded(WebPConfigInit(&config) != 0);
  if (quality) {
    config.quality = static_cast<float>(*quality);
  } else {
    constexpr int effort = 1;  // of 9; more takes several times as long, for a few percent
    check_encoded(WebPConfigLosslessPreset(&config, effort) != 0);
    config.exact = 1;
  }
  return config;
}

// Each frame is a whole picture that replaces the one before.
class WebpAnimationWriter final : public AnimationWriter {
 public:
  WebpAnimationWriter(const Animation& animation, std::optional<int> quality, ByteSink sink)
      : animation_(animation), quality_(quality), sink_(std::move(sink)) {}

  EncodedFrame encode(const Image& frame, const Image* /*previous*/) const override {
    return {encode_webp(frame, quality_)};
  }

  void append(const EncodedFrame& frame) override {
    WebPMuxFrameInfo info{};
    info.bitstream = as_data(frame[0]);
    info.duration = animation_.ticks_of_frame(written_++, 1);
    info.id = WEBP_CHUNK_ANMF;
    info.dispose_method = WEBP_MUX_DISPOSE_NONE;
    info.blend_method = WEBP_MUX_NO_BLEND;
    check_encoded(WebPMuxPushFrame(mux_.get(), &info, /*copy_data=*/1) == WEBP_MUX_OK);
  }

  void finish() override {
    const WebPMuxAnimParams loop_for_ever{.bgcolor = 0, .loop_count = 0};
    check_encoded(WebPMuxSetAnimationParams(mux_.get(), &loop_for_ever) == WEBP_MUX_OK);
    WebPData file{};
    const Owned<WebPData> owner(&file, WebPDataClear);
    check_encoded(WebPMuxAssemble(mux_.get(), &file) == WEBP_MUX_OK);
    sink_({reinterpret_cast<const char*>(file.bytes), file.size});
  }

 private:
  Animation animation_;
  std::optional<int> quality_;
  ByteSink sink_;
  int written_ = 0;
  Owned<WebPMux> mux_{WebPMuxNew(), WebPMuxDelete};
};

}  // namespace

ImageHeader webp_header(std::string_view bytes) {
  const WebPBitstreamFeatures features = webp_features(as_data(bytes));
  // The file's size sets no bound: a flat lossless image of any size takes a few dozen bytes.
  ImageHeader header{static_cast<uint64_t>(features.width), static_cast<uint64_t>(features.height)};
  header.buffered_pixels = header.width * header.height;
  return header;
}

Image decode_webp(std::string_view bytes, int halvings) {
  const WebPData data = as_data(bytes);
  const WebPBitstreamFeatures features = webp_features(data);
  Image image(features.width, features.height);
  if (features.has_animation != 0) {
    decode_first_frame(data, image);
  } else {
    check_decoded(WebPDecodeRGBAInto(data.bytes, data.size, reinterpret_cast<uint8_t*>(image.pixels.data()),
                                     image.pixels.size() * sizeof(Rgba8), image.width * 4) != nullptr);
  }
  return reduced(std::move(image), halvings);
}

void check_webp_size(int width, int height) {
  if (std::max(width, height) <= WEBP_MAX_DIMENSION) return;
  throw Error("a WebP image is at most " + std::to_string(WEBP_MAX_DIMENSION) +
              " pixels on a side; write a PNG");
}

std::string encode_webp(const Image& image, std::optional<int> quality) {
  const WebPConfig config = make_config(quality);
  WebPMemoryWriter file;
  WebPMemoryWriterInit(&file);
  const Owned<WebPMemoryWriter> file_owner(&file, WebPMemoryWriterClear);

  WebPPicture picture;
  check_encoded(WebPPictureInit(&picture) != 0);
  const Owned<WebPPicture> picture_owner(&picture, WebPPictureFree);
  picture.use_argb = 1;
  picture.width = image.width;
  picture.height = image.height;
  picture.writer = WebPMemoryWrite;
  picture.custom_ptr = &file;
  const auto* rgba = reinterpret_cast<const uint8_t*>(image.pixels.data());
  check_encoded(WebPPictureImportRGBA(&picture, rgba, image.width * 4) != 0);
  check_encoded(WebPEncode(&config, &picture) != 0);
  return {reinterpret_cast<const char*>(file.mem), file.size};
}

std::unique_ptr<AnimationWriter> make_webp_animation_writer(const Animation& animation,
                                                            std::optional<int> quality, ByteSink sink) {
  check_webp_size(animation.width, animation.height);
  return std::make_unique<WebpAnimationWriter>(animation, quality, std::move(sink));
}

}  // namespace rastr

#include "image/decode.h"

#include "image/codecs/jpeg.h"
#include "image/codecs/stb.h"
#include "image/codecs/webp.h"
#include "image/png/reader.h"
#include "platform/error.h"

namespace rastr {

Image decode_image(std::string_view bytes, const Limit& pixels) {
  if (bytes.empty()) throw Error("the image file is empty");
  if (is_jpeg(bytes)) return decode_jpeg(bytes, pixels);
  if (is_webp(bytes)) return decode_webp(bytes, pixels);
  if (auto image = decode_plain_png(bytes, pixels)) return std::move(*image);
  return decode_with_stb(bytes, pixels);
}

}  // namespace rastr

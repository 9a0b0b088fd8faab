#include "image/encoded_image.h"

#include <utility>

#include "image/codecs/jpeg.h"
#include "image/decode.h"
#include "image/png/reader.h"
#include "platform/error.h"

namespace rastr {

EncodedImage::EncodedImage(FileBytes file, int halvings, const Limit& pixels)
    : file_(std::move(file)), halvings_(halvings), pixels_(pixels) {
  const std::string_view bytes = file_.view();
  const ImageInfo info = read_image_info(bytes);
  width_ = info.width_after(halvings);
  height_ = info.height_after(halvings);
  linear_ = info.linear;
  may_have_alpha_ = !is_jpeg(bytes) && !(is_png(bytes) && png_is_opaque(bytes));
}

void EncodedImage::require_size(int width, int height) const {
  if (width != width_ || height != height_)
    throw Error("the image does not have the size that its header gave");
}

Image EncodedImage::decode() const {
  Image image = decode_reduced_image(file_.view(), halvings_, pixels_);
  require_size(image.width, image.height);
  file_.check_intact();
  return image;
}

std::unique_ptr<RowReader> EncodedImage::rows() const {
  const std::string_view bytes = file_.view();
  check_reduced_image(bytes, halvings_, pixels_);
  std::unique_ptr<RowReader> rows = is_jpeg(bytes)  ? jpeg_rows(bytes, halvings_)
                                    : is_png(bytes) ? png_rows(bytes, halvings_)
                                                    : nullptr;
  if (!rows) return rows_of(decode());
  require_size(rows->width(), rows->height());
  return rows;
}

void EncodedImage::check() const {
  // At an eighth of the size, a JPEG needs no inverse DCT.
  const bool skips_dct = is_jpeg(file_.view());
  if (skips_dct) check_reduced_image(file_.view(), halvings_, pixels_);
  (skips_dct ? jpeg_rows(file_.view(), 3) : rows())->check_all();
}

}  // namespace rastr

#pragma once

#include <memory>

#include "image/row_reader.h"
#include "platform/file_bytes.h"
#include "platform/limits.h"

namespace rastr {

// An image file that is kept, to be decoded later as decode_reduced_image would. Its header is read at
// once. Damage after the header, or a size over the limit, is an Error only when it is decoded.
class EncodedImage {
 public:
  EncodedImage(FileBytes file, int halvings, const Limit& pixels);

  int width() const { return width_; }
  int height() const { return height_; }
  bool linear() const { return linear_; }
  // False when the header shows every pixel to be opaque.
  bool may_have_alpha() const { return may_have_alpha_; }
  const FileBytes& file() const { return file_; }

  EncodedImage reduced(int halvings) const { return {file_, halvings_ + halvings, pixels_}; }

  Image decode() const;
  // PNG and JPEG are decoded as the rows are read, and other formats at once. It refers to this object.
  std::unique_ptr<RowReader> rows() const;
  // Throws if decoding would.
  void check() const;

 private:
  void require_size(int width, int height) const;

  FileBytes file_;
  int halvings_;
  Limit pixels_;
  int width_ = 0;
  int height_ = 0;
  bool linear_ = false;
  bool may_have_alpha_ = true;
};

}  // namespace rastr

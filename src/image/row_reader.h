#pragma once

#include <memory>

#include "image/image.h"

namespace rastr {

// Decodes an image a row at a time, from the top. Its functions throw an Error if the file is damaged.
class RowReader {
 public:
  RowReader(int width, int height) : width_(width), height_(height) {}
  virtual ~RowReader() = default;

  int width() const { return width_; }
  int height() const { return height_; }

  // The row lasts until the next call.
  virtual const Rgba8* next_row() = 0;
  // Throws for any damage that reading all the rows would find, but skips the work that only makes pixels.
  virtual void check_all();
  // Whether it holds about as much memory as the whole image would.
  virtual bool holds_whole_image() const { return false; }

 private:
  int width_;
  int height_;
};

// The first keeps the image; the second refers to it.
std::unique_ptr<RowReader> rows_of(Image&& image);
std::unique_ptr<RowReader> rows_of(const Image& image);

// With both sides halved `halvings` times, as RowReducer does it.
std::unique_ptr<RowReader> reduced_rows(std::unique_ptr<RowReader> rows, int halvings);

Image read_all_rows(RowReader& rows);

}  // namespace rastr

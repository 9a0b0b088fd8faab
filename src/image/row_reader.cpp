#include "image/row_reader.h"

#include <algorithm>
#include <utility>

#include "image/codecs/decoder.h"

namespace rastr {
namespace {

class HeldRows final : public RowReader {
 public:
  explicit HeldRows(const Image& image) : RowReader(image.width, image.height), image_(image) {}
  explicit HeldRows(Image&& image)
      : RowReader(image.width, image.height), kept_(std::move(image)), image_(kept_) {}

  const Rgba8* next_row() override { return image_.row(y_++); }
  bool holds_whole_image() const override { return !kept_.empty(); }

 private:
  Image kept_;
  const Image& image_;
  int y_ = 0;
};

class ReducedRows final : public RowReader {
 public:
  ReducedRows(std::unique_ptr<RowReader> rows, int halvings)
      : RowReader(halved_side(rows->width(), halvings), halved_side(rows->height(), halvings)),
        rows_(std::move(rows)),
        box_height_(1 << halvings),
        rows_left_(rows_->height()),
        sums_(rows_->width(), halvings),
        row_(width()) {}

  const Rgba8* next_row() override {
    for (int i = 0; i < box_height_ && rows_left_ > 0; ++i, --rows_left_) sums_.add(rows_->next_row());
    sums_.take_means(row_.data());
    return row_.data();
  }
  void check_all() override { rows_->check_all(); }
  bool holds_whole_image() const override { return rows_->holds_whole_image(); }

 private:
  std::unique_ptr<RowReader> rows_;
  int box_height_;
  int rows_left_;
  BoxSums sums_;
  Buffer<Rgba8> row_;
};

}  // namespace

void RowReader::check_all() {
  for (int y = 0; y < height_; ++y) next_row();
}

std::unique_ptr<RowReader> rows_of(Image&& image) {
  return std::make_unique<HeldRows>(std::move(image));
}

std::unique_ptr<RowReader> rows_of(const Image& image) {
  return std::make_unique<HeldRows>(image);
}

std::unique_ptr<RowReader> reduced_rows(std::unique_ptr<RowReader> rows, int halvings) {
  if (halvings == 0) return rows;
  return std::make_unique<ReducedRows>(std::move(rows), halvings);
}

Image read_all_rows(RowReader& rows) {
  Image image(rows.width(), rows.height());
  for (int y = 0; y < image.height; ++y) std::copy_n(rows.next_row(), image.width, image.row(y));
  return image;
}

}  // namespace rastr

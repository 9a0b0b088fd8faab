#include "formats/files/texture_budget.h"

#include <algorithm>
#include <bit>

#include "image/decode.h"

namespace rastr {
namespace {

uint64_t longest_side_of(const Bitmap& bitmap) {
  return bitmap.file() ? std::max(bitmap.width(), bitmap.height()) : 1;
}

int halvings_to_fit(const Bitmap& bitmap, uint64_t side) {
  int halvings = 0;
  while ((longest_side_of(bitmap) - 1) >> halvings >= side) ++halvings;
  return halvings;
}

}  // namespace

bool TextureBudget::has_room_for(const Model& model) const {
  uint64_t pixels = 0;
  for (const ImageUse& image : model.images)
    pixels += counted_.contains(image.bitmap) ? 0 : image.bitmap->pixel_count();
  return pixels <= room();
}

void TextureBudget::add(const BitmapPtr& bitmap) {
  if (counted_.insert(bitmap).second) add(bitmap->pixel_count());
}

void TextureBudget::add(const Model& model) {
  for (const ImageUse& image : model.images) add(image.bitmap);
}

uint64_t pixels_within(std::span<const BitmapPtr> bitmaps, uint64_t side) {
  uint64_t pixels = 0;
  for (const BitmapPtr& bitmap : bitmaps) {
    const ImageInfo size{static_cast<uint64_t>(bitmap->width()), static_cast<uint64_t>(bitmap->height())};
    if (bitmap->file()) pixels += size.pixels_after(halvings_to_fit(*bitmap, side));
  }
  return pixels;
}

uint64_t shorter_side(std::span<const BitmapPtr> bitmaps, uint64_t room, uint64_t side) {
  if (side != any_side) return side / 2;
  side = 1;
  for (const BitmapPtr& bitmap : bitmaps) side = std::max(side, std::bit_floor(longest_side_of(*bitmap) - 1));
  while (side > 1 && pixels_within(bitmaps, side) > room / 4) side /= 2;
  return side;
}

BitmapPtr fitted_bitmap(const BitmapPtr& bitmap, uint64_t side) {
  const int halvings = halvings_to_fit(*bitmap, side);
  return halvings == 0 ? bitmap : std::make_shared<const Bitmap>(bitmap->file()->reduced(halvings));
}

}  // namespace rastr

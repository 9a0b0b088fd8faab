#include "formats/files/texture_budget.h"

#include <algorithm>
#include <bit>

#include "platform/error.h"
#include "platform/number_text.h"
#include "texture/deferred_bitmaps.h"

namespace rastr {
namespace {

// Four textures of 4096x4096. It bounds the memory that is spent before a model turns out to be over the
// limit.
constexpr uint64_t max_pixels_in_survey = uint64_t{1} << 26;
constexpr uint64_t any_side = UINT64_MAX;

int halvings_to_fit(const ImageInfo& image, uint64_t longest_side) {
  int halvings = 0;
  while ((std::max(image.width, image.height) - 1) >> halvings >= longest_side) ++halvings;
  return halvings;
}

// The readings of one model. Each starts from the caller's context, and only the last replaces it.
class Readings {
 public:
  Readings(LoadContext& context, const std::function<void(LoadContext&)>& read)
      : context_(context), read_(read) {}
  ~Readings() {
    // After an error too, since no output may overwrite a file that was read.
    last_.texture_budget = nullptr;
    context_ = std::move(last_);
  }
  Readings(const Readings&) = delete;
  Readings& operator=(const Readings&) = delete;

  void read() {
    last_ = context_;
    if (last_.deferred != nullptr) last_.deferred->clear();
    last_.texture_budget = &budget;
    read_(last_);
  }

  // Textures that a reader bakes count too, so one that fits by its survey can still pass the limit.
  bool read_fits() {
    try {
      read();
      return true;
    } catch (const Error& error) {
      if (!context_.limits.texture_pixels.explains(error.cause())) throw;
      return false;
    }
  }

  TextureBudget budget;

 private:
  LoadContext& context_;
  const std::function<void(LoadContext&)>& read_;
  LoadContext last_;
};

// Returns the length to which the textures' sides were reduced, if they were.
std::optional<uint64_t> fit_textures(Readings& readings, uint64_t room) {
  TextureBudget& budget = readings.budget;
  budget.survey(std::min(room, max_pixels_in_survey));
  if (!readings.read_fits()) {
    // Where that survey stopped may depend on the threads.
    budget.survey(0);
    readings.read();
  } else if (budget.decoded_all()) {
    return std::nullopt;
  }
  budget.reduce_to(any_side);
  if (budget.pixels_within(any_side) <= room && readings.read_fits()) return std::nullopt;

  budget.forget_decoded();
  // A quarter of the room leaves enough for baked textures, shadow maps and a scene's other models.
  uint64_t side = std::bit_floor(std::max<uint64_t>(budget.longest_side(), 2) - 1);
  while (side > 1 && budget.pixels_within(side) > room / 4) side /= 2;
  for (; side > 1; side /= 2) {
    budget.reduce_to(side);
    if (readings.read_fits()) return side;
  }
  budget.reduce_to(1);
  readings.read();
  return 1;
}

}  // namespace

void TextureBudget::survey(uint64_t pixels_to_decode) {
  side_limit_.reset();
  pixels_to_decode_ = pixels_to_decode;
  surveyed_pixels_ = 0;
  surveyed_.clear();
  surveyed_paths_.clear();
}

void TextureBudget::reduce_to(uint64_t longest_side) {
  side_limit_ = longest_side;
}

std::optional<ImageInfo> TextureBudget::measured(const std::string& path) {
  const std::lock_guard lock(mutex_);
  const auto found = surveyed_paths_.find(path);
  return found != surveyed_paths_.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<int> TextureBudget::admit(const std::string& path, const ImageInfo& image) {
  if (side_limit_) return halvings_to_fit(image, *side_limit_);
  const std::lock_guard lock(mutex_);
  if (path.empty() || surveyed_paths_.emplace(path, image).second) {
    surveyed_.push_back(image);
    surveyed_pixels_ += image.pixels_after(0);
  }
  return decoded_all() ? std::optional(0) : std::nullopt;
}

BitmapPtr TextureBudget::decode_once(std::string_view bytes, const ImageInfo& image,
                                     const std::function<BitmapPtr()>& decode) {
  constexpr uint64_t worth_keeping = 1 << 22;
  if (image.pixels_after(0) < worth_keeping) return decode();
  const std::pair key(bytes.size(), std::hash<std::string_view>()(bytes));
  std::unique_lock lock(mutex_);
  if (const auto known = decoded_.find(key); side_limit_ && known != decoded_.end()) return known->second;
  lock.unlock();
  BitmapPtr bitmap = decode();
  lock.lock();
  if (!side_limit_) decoded_[key] = bitmap;
  return bitmap;
}

uint64_t TextureBudget::pixels_within(uint64_t longest_side) const {
  uint64_t pixels = 0;
  for (const ImageInfo& image : surveyed_) pixels += image.pixels_after(halvings_to_fit(image, longest_side));
  return pixels;
}

uint64_t TextureBudget::longest_side() const {
  uint64_t longest = 0;
  for (const ImageInfo& image : surveyed_) longest = std::max({longest, image.width, image.height});
  return longest;
}

void read_within_texture_limit(const std::string& path, LoadContext& context,
                               const std::function<void(LoadContext&)>& read) {
  if (context.texture_budget != nullptr) return read(context);
  const Limit limit = context.limits.texture_pixels;
  std::optional<uint64_t> side;
  uint64_t pixels = 0;
  {
    Readings readings(context, read);
    side = fit_textures(readings, limit.max - std::min(context.texture_pixels, limit.max));
    pixels = readings.budget.pixels_within(any_side);
  }
  if (!side) return;
  warn(context, path,
       "its textures have " + counted(pixels, "pixel") + ", more than " + std::string(limit.flag) +
           " leaves room for; drawn from smaller ones, of at most " + counted(*side, "pixel") + " on a side");
}

}  // namespace rastr

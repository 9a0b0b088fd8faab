#include "formats/files/load_context.h"

#include <algorithm>
#include <bit>

#include "platform/error.h"
#include "platform/number_text.h"
#include "texture/bitmap.h"

namespace rastr {

LoadContext LoadContext::branch() const {
  LoadContext other;
  other.limits = limits;
  other.root = root;
  other.cache = cache;
  other.picture_side = picture_side;
  other.deferred = deferred;
  other.archive = archive;
  other.decompression = decompression;
  other.texture_budget = texture_budget;
  return other;
}

void LoadContext::merge(const LoadContext& other) {
  for (const std::string& file : other.files_read) record(files_read, file);
  for (const std::string& file : other.files_missing) record(files_missing, file);
  uint64_t pixels = texture_pixels + other.texture_pixels;
  for (const auto& [path, bitmap] : other.bitmaps) {
    if (bitmaps.contains(path)) pixels -= bitmap->pixel_count();
  }
  limits.texture_pixels.check(pixels);
  texture_pixels = pixels;
  bitmaps.insert(other.bitmaps.begin(), other.bitmaps.end());
  for (const std::string& warning : other.warnings) record(warnings, warning);
  for (const std::string& library : other.libraries) record(libraries, library);
}

int picture_side_for(int width, int height) {
  // Beyond the largest, the triangles would cost more memory than the picture.
  return static_cast<int>(std::bit_ceil<unsigned>(std::clamp(std::max(width, height), 256, 16384)));
}

void record(std::vector<std::string>& list, const std::string& entry) {
  // A repeat does no harm, and searching all of a long list would take quadratic time.
  const auto recent = list.end() - static_cast<ptrdiff_t>(std::min<size_t>(list.size(), 256));
  if (std::find(recent, list.end(), entry) == list.end()) list.push_back(entry);
}

void warn(LoadContext& context, const std::string& file, const std::string& cause) {
  record(context.warnings, describe({.file = file}, cause));
}

void warn_of_dropped(size_t dropped, const std::string& path, LoadContext& context) {
  if (dropped == 0) return;
  warn(context, path, "dropped " + counted(dropped, "face") + " with no area or a corner that is not finite");
}

}  // namespace rastr

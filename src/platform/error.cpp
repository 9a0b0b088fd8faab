#include "platform/error.h"

#include <utility>

namespace rastr {

std::string describe(const Place& place, const std::string& cause) {
  std::string text = place.file;
  if (place.line != 0) {
    text += (text.empty() ? "line " : ":") + std::to_string(place.line);
    if (place.column != 0) text += ":" + std::to_string(place.column);
  }
  if (!text.empty()) text += ": ";
  if (!place.key.empty()) text += place.key + ": ";
  return text + cause;
}

Error::Error(Place place, const std::string& cause, ErrorKind kind)
    : std::runtime_error(describe(place, cause)), place_(std::move(place)), cause_(cause), kind_(kind) {}

Error Error::in_file(const std::string& file) const {
  Place place = place_;
  if (place.file.empty()) place.file = file;
  return at(std::move(place));
}

}  // namespace rastr

#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace rastr {

// Where in the user's input something is. Every part is optional.
struct Place {
  std::string file{};
  size_t line = 0;  // from 1
  size_t column = 0;
  std::string key{};  // a JSON pointer, or a format's own name for the spot
};

// "file:line:column: key: cause", without the parts that are unknown.
std::string describe(const Place& place, const std::string& cause);

// What a caller may need to tell apart without reading the message. All but the first name the Limit that an
// input is over.
enum class ErrorKind : uint8_t {
  other,
  image_pixels,
  samples,
  texture_pixels,
  triangles,
  instances,
  nesting,
  decompressed_bytes,
};

// Bad data or a failing system call. Our own bugs are asserts.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& cause) : Error(Place{}, cause) {}
  Error(Place place, const std::string& cause, ErrorKind kind = ErrorKind::other);

  const Place& place() const { return place_; }
  const std::string& cause() const { return cause_; }
  ErrorKind kind() const { return kind_; }

  // The same error at another place.
  Error at(Place place) const { return {std::move(place), cause_, kind_}; }
  // The same error, naming `file` unless it names one already.
  Error in_file(const std::string& file) const;

 private:
  Place place_;
  std::string cause_;
  ErrorKind kind_;
};

}  // namespace rastr

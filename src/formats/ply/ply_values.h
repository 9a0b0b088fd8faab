#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <string>

#include "formats/ply/ply_header.h"
#include "formats/text/text_scanner.h"
#include "platform/error.h"

// The two ways to store a PLY file's rows of values, behind one set of calls.

namespace rastr {

class PlyTextValues {
 public:
  PlyTextValues(std::string_view text, std::string_view body) : scanner_(text, body) {}

  void begin_row() {
    if (!scanner_.find_word()) fail("rows are missing");
  }
  void end_row() { scanner_.rest_of_line(); }
  // Some exporters leave out the values at the end of a row that they have no use for.
  bool has_more() { return scanner_.has_word(); }
  double next(PlyType /*type*/) { return scanner_.number(); }
  void skip(PlyType /*type*/) { scanner_.word(); }

  std::string_view unread() const { return scanner_.unread(); }
  [[noreturn]] void fail(const std::string& cause) const { scanner_.fail(cause); }

 private:
  TextScanner scanner_;
};

class PlyBinaryValues {
 public:
  PlyBinaryValues(std::string_view body, bool big_endian) : unread_(body), big_endian_(big_endian) {}

  void begin_row() {}
  void end_row() {}
  bool has_more() { return true; }
  void skip(PlyType type) { take(type.bytes); }

  double next(PlyType type) {
    const bool is_signed = type.kind == PlyType::Kind::signed_integer;
    const bool is_floating = type.kind == PlyType::Kind::floating;
    if (type.bytes == 4) {
      return is_floating ? load<float>() : is_signed ? load<int32_t>() : load<uint32_t>();
    }
    if (type.bytes == 1) return is_signed ? load<int8_t>() : load<uint8_t>();
    if (type.bytes == 2) return is_signed ? load<int16_t>() : load<uint16_t>();
    return is_floating ? load<double>() : is_signed ? load<int64_t>() : load<uint64_t>();
  }

  std::string_view unread() const { return unread_; }
  [[noreturn]] static void fail(const std::string& cause) { throw Error(cause); }

 private:
  [[gnu::always_inline]] const char* take(size_t bytes) {
    if (unread_.size() < bytes) fail("the file is cut off: rows are missing");
    const char* start = unread_.data();
    unread_.remove_prefix(bytes);
    return start;
  }

  template <class T>
  double load() {
    const char* start = take(sizeof(T));
    std::array<char, sizeof(T)> bytes;
    if (big_endian_) {
      std::reverse_copy(start, start + sizeof(T), bytes.begin());
    } else {
      std::memcpy(bytes.data(), start, sizeof(T));
    }
    return static_cast<double>(std::bit_cast<T>(bytes));
  }

  std::string_view unread_;
  bool big_endian_;
};

}  // namespace rastr

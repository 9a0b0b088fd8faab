#include "formats/ply/ply_header.h"

#include <algorithm>
#include <array>
#include <string>

#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "mesh/faces.h"
#include "platform/error.h"
#include "platform/strings.h"

namespace rastr {
namespace {

PlyType parse_ply_type(std::string_view word, const TextScanner& scanner) {
  using enum PlyType::Kind;
  struct Named {
    std::string_view name, sized_name;
    PlyType type;
  };
  static constexpr std::array<Named, 10> types{{
      {"char", "int8", {signed_integer, 1}},
      {"uchar", "uint8", {unsigned_integer, 1}},
      {"short", "int16", {signed_integer, 2}},
      {"ushort", "uint16", {unsigned_integer, 2}},
      {"int", "int32", {signed_integer, 4}},
      {"uint", "uint32", {unsigned_integer, 4}},
      {"int64", "int64", {signed_integer, 8}},
      {"uint64", "uint64", {unsigned_integer, 8}},
      {"float", "float32", {floating, 4}},
      {"double", "float64", {floating, 8}},
  }};
  for (const Named& named : types) {
    if (equal_ignoring_case(word, named.name) || equal_ignoring_case(word, named.sized_name))
      return named.type;
  }
  scanner.fail(quoted_word(word) + " is not a PLY type");
}

PlyEncoding read_encoding(TextScanner& scanner) {
  const std::string_view word = scanner.word();
  if (equal_ignoring_case(word, "ascii")) return PlyEncoding::text;
  if (equal_ignoring_case(word, "binary_little_endian")) return PlyEncoding::little_endian;
  if (equal_ignoring_case(word, "binary_big_endian")) return PlyEncoding::big_endian;
  scanner.fail(quoted_word(word) + " is not a PLY format");
}

PlyProperty read_property(TextScanner& scanner) {
  std::string_view word = scanner.word();
  std::optional<PlyType> count_type;
  if (equal_ignoring_case(word, "list")) {
    count_type = parse_ply_type(scanner.word(), scanner);
    word = scanner.word();
  }
  const PlyType type = parse_ply_type(word, scanner);
  return {scanner.word(), type, count_type};
}

// A keyword with a stray character in it. Skipping its line as a comment would shift every later property.
bool is_damaged_declaration(std::string_view word) {
  const auto is_odd = [](char c) { return static_cast<uint8_t>(c) >= 0x80 || c == '['; };
  const std::string lower = to_lower(std::string(word));
  const auto holds = [&](std::string_view keyword) { return lower.find(keyword) != std::string::npos; };
  return std::ranges::any_of(word, is_odd) && !holds("comment") &&
         (holds("format") || holds("element") || holds("property"));
}

// Binary data may begin with a line feed, which is no part of a header whose lines end in CR alone.
std::string_view after_header(std::string_view bytes, std::string_view rest) {
  const bool uses_line_feeds = bytes.find('\n') < bytes.size() - rest.size();
  return rest.substr(std::min<size_t>(rest.size(), uses_line_feeds && rest.starts_with("\r\n") ? 2 : 1));
}

void check_counts(const PlyHeader& header) {
  size_t room = header.body.size() + 1;
  for (const PlyElement& element : header.elements) {
    size_t row_bytes = 0;
    for (const PlyProperty& property : element.properties) {
      row_bytes += property.count_type.value_or(property.type).bytes;
    }
    if (header.encoding == PlyEncoding::text) row_bytes = std::min<size_t>(row_bytes, 2);
    if (row_bytes == 0) continue;
    if (element.count > room / row_bytes || element.count >= no_index) {
      throw Error("the file is cut off: it is too short for " + std::to_string(element.count) + " " +
                  quoted_word(element.name) + " elements");
    }
    room -= element.count * row_bytes;
  }
}

}  // namespace

PlyHeader read_ply_header(std::string_view bytes) {
  PlyHeader header;
  TextScanner scanner(bytes);
  scanner.find_word();
  if (!equal_ignoring_case(scanner.word(), "ply")) scanner.fail("a PLY file begins with \"ply\"");
  // Other lines are comments, with or without the keyword.
  for (; scanner.find_word(); scanner.rest_of_line()) {
    const std::string_view word = scanner.word();
    if (equal_ignoring_case(word, "format")) {
      header.encoding = read_encoding(scanner);
    } else if (equal_ignoring_case(word, "element")) {
      const std::string_view name = scanner.word();
      const int64_t count = scanner.integer();
      if (count < 0) scanner.fail("an element's count is negative");
      header.elements.push_back({name, static_cast<uint64_t>(count), {}});
    } else if (equal_ignoring_case(word, "property")) {
      if (header.elements.empty()) scanner.fail("a property comes before any element");
      header.elements.back().properties.push_back(read_property(scanner));
    } else if (equal_ignoring_case(word, "end_header")) {
      scanner.rest_of_line();
      header.body = after_header(bytes, scanner.unread());
      check_counts(header);
      return header;
    } else if (is_damaged_declaration(word)) {
      scanner.fail(
          quoted_word(word) +
          " holds a character that is not ASCII, such as a no-break space, or a terminal's colour code");
    } else if (equal_ignoring_case(scanner.word(), "TextureFile")) {
      header.textures.push_back(scanner.rest_of_line());
    }
  }
  scanner.fail("\"end_header\" is missing");
}

}  // namespace rastr

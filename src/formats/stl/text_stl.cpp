#include <algorithm>
#include <string>

#include "formats/stl/facets.h"
#include "formats/text/chunks.h"
#include "formats/text/text.h"
#include "formats/text/text_scanner.h"

// Only "facet", "vertex" and "endfacet" carry meaning. All between facets, where exporters differ the most,
// is taken as the names of solids.

namespace rastr {
namespace {

constexpr size_t text_chunk_bytes = size_t{256} << 10;
constexpr size_t usual_facet_bytes = 200;

bool begins_with(std::string_view word, std::string_view prefix) {
  return equal_ignoring_case(word.substr(0, prefix.size()), prefix);
}

std::string_view next_word(TextScanner& scanner) {
  scanner.find_word();
  return scanner.word();
}

// A solid's name may hold the word "facet" too.
bool starts_facet(std::string_view word, TextScanner after) {
  if (!equal_ignoring_case(word, "facet")) return false;
  const std::string_view next = next_word(after);
  return equal_ignoring_case(next, "normal") || begins_with(next, "outer");
}

// The start of the first line that starts a facet.
size_t next_facet_line(std::string_view text) {
  TextScanner scanner(text);
  for (scanner.rest_of_line(); scanner.find_word(); scanner.rest_of_line()) {
    const std::string_view word = scanner.word();
    if (starts_facet(word, scanner)) return word.data() - text.data();
  }
  return text.size();
}

// Reads up to and including the end of the loop. One of more than three corners becomes a fan.
void read_facet(TextScanner& scanner, DVec3 origin, Buffer<Vec3>& corners) {
  const size_t first = corners.size();
  while (true) {
    const std::string_view word = next_word(scanner);
    if (equal_ignoring_case(word, "vertex")) {
      const DVec3 corner{scanner.number(), scanner.number(), scanner.number()};
      if (corners.size() >= first + 3) corners.insert(corners.end(), {corners[first], corners.back()});
      corners.emplace_back(corner - origin);
    } else if (begins_with(word, "end")) {
      break;
    } else if (word.empty() || equal_ignoring_case(word, "facet")) {
      scanner.fail("a facet has no \"endloop\" or \"endfacet\"");
    }
  }
  if (corners.size() < first + 3) scanner.fail("a facet has fewer than 3 vertices");
}

void read_text_facets(TextScanner scanner, DVec3 origin, Buffer<Vec3>& corners) {
  while (scanner.find_word()) {
    const std::string_view word = scanner.word();
    if (starts_facet(word, scanner)) {
      read_facet(scanner, origin, corners);
    } else if (equal_ignoring_case(word, "vertex")) {
      TextScanner numbers = scanner;
      if (parse_number(numbers.word()) && parse_number(numbers.word()))
        scanner.fail("a vertex is outside any facet");
    }
  }
}

// Throws if the text stops just after a facet's loop, or just before the next one's.
bool ends_with_end_of_solid(std::string_view text) {
  constexpr size_t tail_bytes = 4096;
  TextScanner scanner(text, text.substr(text.size() - std::min(text.size(), tail_bytes)));
  bool ended = true;
  bool between_facets = true;
  for (std::string_view last, word; !(word = next_word(scanner)).empty(); last = word) {
    const auto ends = [&](std::string_view what) {
      return equal_ignoring_case(last, "end") ? begins_with(word, what)
                                              : begins_with(word, "end") && begins_with(word.substr(3), what);
    };
    between_facets = ends("facet");
    const bool in_facet = between_facets || (begins_with(last, "outer") && begins_with(word, "loop"));
    ended = ends("solid") || (ended && !in_facet);
  }
  if (!ended && !between_facets) scanner.fail("\"endsolid\" is missing");
  return ended;
}

}  // namespace

bool starts_as_text_stl(std::string_view bytes) {
  std::string storage;
  std::string plain;
  const std::string_view head = decode_head(bytes, storage);
  TextScanner scanner(with_plain_spaces(head, {}, plain));
  const std::string_view first = next_word(scanner);
  if (!begins_with(first, "solid") && !starts_facet(first, scanner)) return false;
  if (head.find('\0') == std::string_view::npos) return true;
  // A binary file has NULs by its 84th byte, but so has a text file with a padded name.
  while (scanner.find_word()) {
    if (equal_ignoring_case(scanner.word(), "vertex") && parse_number(scanner.word())) return true;
  }
  return false;
}

Model read_text_stl(const ModelFile& file, LoadContext context) {
  std::string storage;
  std::string_view text = decode_text(file.bytes, storage);
  // Only a small file has been pasted from somewhere, and a large one is not worth a pass on one thread.
  std::string plain;
  if (text.size() <= text_chunk_bytes) text = with_plain_spaces(text, {}, plain);
  const std::vector<std::string_view> chunks = split_into_chunks(text, text_chunk_bytes, next_facet_line);
  RawModel raw = read_near_origin([&](DVec3 origin) {
    return weld_facets(chunks, text.size() / usual_facet_bytes,
                       [&](std::string_view chunk, Buffer<Vec3>& corners) {
                         read_text_facets(TextScanner(text, chunk), origin, corners);
                       });
  });
  if (!ends_with_end_of_solid(text))
    warn(context, file.path, "\"endsolid\" is missing: the file may be cut off");
  return build_model(
      std::move(raw), [](uint32_t /*number*/, Mesh& /*mesh*/) { return nullptr; }, file, context);
}

}  // namespace rastr

#include "formats/3mf/mesh_spans.h"

#include <algorithm>
#include <charconv>
#include <cstring>

#include "formats/text/numbers.h"

namespace rastr::threemf {
namespace {

static_assert(MeshSpanFinder::padding > scan_reach);

// The attributes of a triangle that the model part reads, after v1, v2 and v3.
constexpr auto detail_names =
    std::to_array<std::string_view>({"p1", "p2", "p3", "pid", "paint_color", "slic3rpe:mmu_segmentation"});
constexpr size_t group_slot = 3;
constexpr size_t bambu_paint_slot = 4;
constexpr size_t prusa_paint_slot = 5;

bool is_name_start(char c) {
  return static_cast<unsigned>((c | 0x20) - 'a') < 26 || c == '_';
}

bool is_name_character(char c) {
  return is_name_start(c) || static_cast<unsigned>(c - '0') <= unsigned{':' - '0'} || c == '-' || c == '.';
}

// Whether an attribute that is not one of the usual could still matter, under some prefix.
bool may_matter(std::string_view name) {
  const std::string_view local = name.substr(name.rfind(':') + 1);
  return name.starts_with("xml") || local.size() <= 3 || local == "paint_color" ||
         local == "mmu_segmentation";
}

// Each function that returns false has met something unusual, and leaves the position anywhere.
class SpanScanner {
 public:
  SpanScanner(const char* at, const char* padded_end) : at_(at), padded_end_(padded_end) {}

  const char* position() const { return at_; }
  size_t line_breaks() const { return line_breaks_; }

  [[gnu::always_inline]] bool vertex(DVec3& position) {
    skip_spaces();
    if (!skip("<vertex")) return false;
    std::array<double, 3> coordinates{};
    unsigned seen = 0;
    for (int i = 0; i < 3; ++i) {
      if (!skip_separator()) return false;
      const auto axis = static_cast<unsigned>(*at_++ - 'x');
      if (axis > 2 || !open_value()) return false;
      if (!close_value(scan_number(at_, padded_end_, coordinates[axis]))) return false;
      seen |= 1U << axis;
    }
    position = {coordinates[0], coordinates[1], coordinates[2]};
    return seen == 0b111 && close_element("></vertex>");
  }

  // Sets `details` only if the triangle has other attributes than its corners.
  [[gnu::always_inline]] bool triangle(uint32_t* corners, std::optional<TriangleDetails>& details) {
    skip_spaces();
    if (!skip("<triangle")) return false;
    unsigned seen = 0;
    others_ = 0;
    while (!(seen == 0b111 && skip("/>"))) {
      const bool separated = skip_separator();
      const auto corner = static_cast<unsigned>(at_[1] - '1');
      if (separated && *at_ == 'v' && corner <= 2) {
        at_ += 2;
        if ((seen >> corner & 1) != 0 || !open_value() || !index_value(corners[corner])) return false;
        seen |= 1U << corner;
      } else if (separated && is_name_start(*at_)) {
        if (!other_attribute()) return false;
      } else {
        if (seen != 0b111 || !close_element("></triangle>")) return false;
        break;
      }
    }
    return others_ == 0 || read_details(details.emplace());
  }

 private:
  struct Attribute {
    std::string_view name, value;
  };

  template <size_t Size>
  [[gnu::always_inline]] bool skip(const char (&literal)[Size]) {
    if (std::memcmp(at_, literal, Size - 1) != 0) return false;
    at_ += Size - 1;
    return true;
  }

  // XML counts LF, CR, and the two together as one line break each.
  [[gnu::always_inline]] void skip_spaces() {
    for (;; ++at_) {
      while (*at_ == ' ') ++at_;
      if (*at_ == '\n' || (*at_ == '\r' && at_[1] != '\n')) {
        ++line_breaks_;
      } else if (*at_ != '\t' && *at_ != '\r') {
        return;
      }
    }
  }

  [[gnu::always_inline]] bool skip_separator() {
    const char* const start = at_;
    if (*at_ == ' ' && at_[1] > ' ') return ++at_, true;
    skip_spaces();
    return at_ != start;
  }

  [[gnu::always_inline]] bool open_value() {
    quote_ = at_[1];
    at_ += 2;
    return at_[-2] == '=' && (quote_ == '"' || quote_ == '\'');
  }

  [[gnu::always_inline]] bool close_value(const char* end) {
    if (end == nullptr || *end != quote_) return false;
    at_ = end + 1;
    return true;
  }

  [[gnu::always_inline]] bool index_value(uint32_t& index) {
    const Digits digits = leading_digits(at_);
    index = digits.value;
    if (digits.count < 8) return digits.count > 0 && close_value(at_ + digits.count);
    return close_value(std::from_chars(at_, at_ + 9, index).ptr);
  }

  template <size_t Size>
  [[gnu::always_inline]] bool close_element(const char (&long_form)[Size]) {
    if (skip("/>")) return true;
    skip_spaces();
    return skip("/>") || skip(long_form);
  }

  // Its value must be printable ASCII, which the parser would leave as it is.
  bool other_attribute() {
    const char* const start = at_;
    // The commonest names need no look at each letter.
    if (!skip("paint_color")) skip("slic3rpe:mmu_segmentation");
    while (is_name_character(*at_)) ++at_;
    const std::string_view name(start, at_);
    if (others_ == attributes_.size() || !open_value()) return false;
    const char* end = at_;
    while (static_cast<unsigned>(*end - ' ') < 95 && *end != quote_ && *end != '&' && *end != '<') ++end;
    for (size_t i = 0; i < others_; ++i) {
      if (attributes_[i].name == name) return false;
    }
    attributes_[others_++] = {name, {at_, end}};
    return close_value(end);
  }

  bool read_details(TriangleDetails& details) const {
    std::array<std::optional<uint32_t>, group_slot + 1> indices;
    for (const auto& [name, value] : std::span(attributes_).first(others_)) {
      const size_t slot = std::ranges::find(detail_names, name) - detail_names.begin();
      if (slot <= group_slot) {
        const char* const end = value.data() + value.size();
        if (value.empty() || value.size() > 9 ||
            std::from_chars(value.data(), end, indices[slot].emplace()).ptr != end)
          return false;
      } else if (slot == bambu_paint_slot || slot == prusa_paint_slot) {
        if (!details.paint_code.empty()) return false;
        details.paint_code = value;
        details.paint_dialect = slot == prusa_paint_slot ? PaintDialect::prusa : PaintDialect::bambu;
      } else if (may_matter(name)) {
        return false;
      }
    }
    if (const std::optional<uint32_t> first = indices[0])
      details.property_indices = {*first, indices[1].value_or(*first), indices[2].value_or(*first)};
    details.property_group = indices[group_slot];
    return true;
  }

  const char* at_;
  const char* padded_end_;
  size_t line_breaks_ = 0;
  char quote_ = '"';
  std::array<Attribute, 8> attributes_;  // of a triangle, but for its corners
  size_t others_ = 0;
};

// Calls read_element(scanner) until it fails, and notes the text that it took.
template <class ReadElement>
void scan_span(const char* start, const char* padded_end, MeshSpan& span, const ReadElement& read_element) {
  SpanScanner scanner(start, padded_end);
  const char* end = start;
  size_t line_breaks = 0;
  while (read_element(scanner)) {
    end = scanner.position();
    line_breaks = scanner.line_breaks();
  }
  span.rest = {start, end};
  span.line_breaks = line_breaks;
}

}  // namespace

std::span<const MeshSpan> MeshSpanFinder::find(std::string_view text) {
  spans_.clear();
  details_.clear();
  // There is room for the most that the text could hold, so the arrays that the spans point into never move.
  vertices_.resize(text.size() / std::string_view(R"(<vertex x="0" y="0" z="0"/>)").size() + 1);
  corners_.resize(3 * (text.size() / std::string_view(R"(<triangle v1="0" v2="0" v3="0"/>)").size() + 1));
  DVec3* next_vertex = vertices_.data();
  uint32_t* next_corner = corners_.data();
  std::vector<size_t> detail_ends;
  const char* const padded_end = text.data() + text.size() + padding;

  for (size_t at = text.find('<'); at != std::string_view::npos; at = text.find('<', at)) {
    const char* const start = &text[at];
    const bool is_vertex = start[1] == 'v';
    SpanScanner first(start, padded_end);
    std::optional<TriangleDetails> ignored;
    if (!(is_vertex ? first.vertex(*next_vertex) : first.triangle(next_corner, ignored))) {
      ++at;
      continue;
    }
    MeshSpan span{.first = {start, first.position()}, .rest = {}};
    if (is_vertex) {
      const DVec3* const vertices = next_vertex;
      scan_span(first.position(), padded_end, span,
                [&](SpanScanner& scanner) { return scanner.vertex(*next_vertex) && (++next_vertex, true); });
      span.vertices = {vertices, next_vertex};
    } else {
      const uint32_t* const corners = next_corner;
      scan_span(first.position(), padded_end, span, [&](SpanScanner& scanner) {
        std::optional<TriangleDetails> details;
        if (!scanner.triangle(next_corner, details)) return false;
        if (details) {
          details->triangle = (next_corner - corners) / 3;
          span.has_prusa_prefix |= details->paint_dialect == PaintDialect::prusa;
          details_.push_back(*details);
        }
        span.highest_corner = std::max({span.highest_corner, next_corner[0], next_corner[1], next_corner[2]});
        next_corner += 3;
        return true;
      });
      span.corners = {corners, next_corner};
    }
    at += span.first.size() + span.rest.size();
    if (span.rest.empty()) continue;
    spans_.push_back(span);
    detail_ends.push_back(details_.size());
  }
  for (size_t i = 0, start = 0; i < spans_.size(); start = detail_ends[i++])
    spans_[i].details = std::span(details_).subspan(start, detail_ends[i] - start);
  return spans_;
}

}  // namespace rastr::threemf

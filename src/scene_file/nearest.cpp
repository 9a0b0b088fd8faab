#include "scene_file/nearest.h"

#include <algorithm>
#include <array>

#include "formats/text/text.h"
#include "scene_file/json/syntax_error.h"

namespace rastr::scene_format {
namespace {

constexpr size_t compared_length = 48;
constexpr size_t close_score = 5;
constexpr size_t max_listed = 24;

// The restricted Damerau-Levenshtein distance, ignoring letter case.
size_t typing_distance(std::string_view a, std::string_view b) {
  const auto same = [&](size_t i, size_t j) { return equal_ignoring_case(a.substr(i, 1), b.substr(j, 1)); };
  std::array<std::array<size_t, compared_length + 1>, 3> rows{};
  for (size_t i = 0; i <= a.size(); ++i) {
    auto& row = rows[i % 3];
    const auto& above = rows[(i + 2) % 3];
    for (size_t j = 0; j <= b.size(); ++j) {
      row[j] = i + j;
      if (i == 0 || j == 0) continue;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (same(i - 1, j - 1) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i - 1, j - 2) && same(i - 2, j - 1)) {
        row[j] = std::min(row[j], rows[(i + 1) % 3][j - 2] + 1);
      }
    }
  }
  return rows[a.size() % 3][b.size()];
}

// One word inside the other, as "pos" in "position", ranks between two edits and three.
size_t mismatch_score(std::string_view a, std::string_view b) {
  if (a.size() > b.size()) std::swap(a, b);
  const size_t score = 2 * typing_distance(a.substr(0, compared_length), b.substr(0, compared_length));
  const bool inside = a.size() >= 3 && a.size() <= compared_length && b.find(a) != std::string_view::npos;
  return inside ? std::min(score, close_score) : score;
}

}  // namespace

bool is_close(std::string_view a, std::string_view b) {
  return mismatch_score(a, b) <= close_score;
}

std::string_view nearest_spelling(std::string_view word, Words known) {
  std::string_view nearest;
  size_t least = 3;
  for (const std::string_view candidate : known) {
    const size_t shorter = std::min(word.size(), candidate.size());
    const size_t longer = std::max(word.size(), candidate.size());
    // Two edits turn one short word into quite another, as "cube" into "cone".
    const size_t allowed = longer < 3 ? 0 : shorter < 6 ? 1 : 2;
    const size_t edits =
        typing_distance(word.substr(0, compared_length), candidate.substr(0, compared_length));
    if (edits > allowed || edits >= least) continue;
    nearest = candidate;
    least = edits;
  }
  if (!nearest.empty() || word.size() < 3) return nearest;
  const auto is_abbreviated = [&](std::string_view candidate) { return candidate.starts_with(word); };
  return std::ranges::count_if(known, is_abbreviated) == 1 ? *std::ranges::find_if(known, is_abbreviated)
                                                           : "";
}

std::string unknown_word(std::string_view what, std::string_view word, Words known) {
  std::string text = "unknown " + std::string(what) + " " + excerpt(word);
  if (known.empty()) return text + "; the scene defines none";
  if (const std::string_view nearest = nearest_spelling(word, known); !nearest.empty()) {
    text += "; did you mean " + excerpt(nearest) + "?";
    if (!is_ascii(word) && !is_ascii(nearest)) text += " Letters that look alike may be encoded differently";
    return text;
  }
  if (known.size() > max_listed) return text;
  text += known.size() == 1 ? "; the only choice is " : "; the choices are ";
  for (size_t i = 0; i < known.size(); ++i) text += (i == 0 ? "" : ", ") + excerpt(known[i]);
  if (!is_ascii(word) && !std::ranges::all_of(known, is_ascii))
    text += ". Letters that look alike may be encoded differently";
  return text;
}

}  // namespace rastr::scene_format

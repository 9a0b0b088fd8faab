#include "formats/obj/mtl.h"

#include <algorithm>
#include <sstream>
#include <utility>

#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "platform/error.h"
#include "platform/strings.h"

// As with OBJ, tinyobjloader is given each line in the one spelling that it reads rightly.

namespace rastr {
namespace {

enum class MtlValue { color, number, map };

struct MtlKeyword {
  std::string_view name;
  MtlValue value;
  std::array<std::string_view, 3> aliases{};
};

constexpr auto mtl_keywords = std::to_array<MtlKeyword>({
    {"Ka", MtlValue::color},
    {"Kd", MtlValue::color},
    {"Ks", MtlValue::color},
    {"Ke", MtlValue::color},
    {"Ns", MtlValue::number},
    {"d", MtlValue::number},
    {"Tr", MtlValue::number},
    {"illum", MtlValue::number},
    {"Pr", MtlValue::number},
    {"Pm", MtlValue::number},
    {"map_Ka", MtlValue::map, {"map_ao"}},
    {"map_Kd", MtlValue::map},
    {"map_Ks", MtlValue::map},
    {"map_Ke", MtlValue::map, {"map_emissive"}},
    {"map_d", MtlValue::map, {"map_opacity"}},
    {"map_Pr", MtlValue::map},
    {"map_Pm", MtlValue::map},
    {"bump", MtlValue::map, {"map_bump"}},
    {"norm", MtlValue::map, {"map_norm", "map_normal", "map_Kn"}},
});

const MtlKeyword* find_mtl_keyword(std::string_view word) {
  const auto matches = [&](std::string_view name) { return equal_ignoring_case(word, name); };
  for (const MtlKeyword& keyword : mtl_keywords) {
    if (matches(keyword.name) || std::ranges::any_of(keyword.aliases, matches)) return &keyword;
  }
  return nullptr;
}

// Takes up to `max_count` numbers from the start of the line.
std::vector<double> leading_numbers(TextScanner& scanner, size_t max_count) {
  std::vector<double> numbers;
  for (TextScanner ahead = scanner; numbers.size() < max_count; scanner = ahead) {
    const std::optional<double> number = parse_number(ahead.word());
    if (!number || !(std::abs(*number) < 1e30)) break;
    numbers.push_back(*number);
  }
  return numbers;
}

// The library takes three words after -s and -o, whether or not they are numbers.
bool clean_map(TextScanner& scanner, std::string& clean) {
  for (TextScanner ahead = scanner;; ahead = scanner) {
    const std::string_view option = ahead.word();
    if (option == "-s" || option == "-o" || option == "-bm") {
      std::vector<double> numbers = leading_numbers(ahead, option == "-bm" ? 1 : 3);
      numbers.resize(option == "-bm" ? 1 : 3, option == "-o" ? 0 : 1);
      clean.append(" ").append(option);
      for (const double number : numbers) append_word(clean, number);
    } else if (option == "-clamp") {
      clean.append(" -clamp ").append(ahead.word());
    } else if (option == "-imfchan") {
      const std::string_view word = ahead.word();
      const char channel = word.empty() ? 'm' : to_lower(word[0]);
      clean.append(" -imfchan ").push_back(channel == 'l' ? luminance_channel : channel);
    } else if (option == "-t" || option == "-mm" || option == "-boost" || option == "-texres") {
      leading_numbers(ahead, 3);
    } else if (option == "-blendu" || option == "-blendv" || option == "-cc" || option == "-type" ||
               option == "-colorspace") {
      ahead.word();
    } else {
      break;
    }
    scanner = ahead;
  }
  // Some exporters put the options last.
  std::string_view name = without_comment(scanner.rest_of_line());
  if (const size_t at = name.find(" -bm "); at != std::string_view::npos) {
    TextScanner after(name.substr(at + 5));
    clean += " -bm";
    append_word(clean, parse_number(after.word()).value_or(1));
    name = trimmed(name.substr(0, at));
  }
  clean.append(" ").append(name);
  return !name.empty();
}

// Appends the line, or returns false.
bool clean_mtl_line(const MtlKeyword& keyword, TextScanner scanner, std::string& clean) {
  std::string line(keyword.name);
  if (keyword.value == MtlValue::map) {
    if (!clean_map(scanner, line)) return false;
  } else {
    if (TextScanner ahead = scanner; ahead.word() == "-halo") scanner = ahead;
    std::vector<double> numbers = leading_numbers(scanner, keyword.value == MtlValue::color ? 3 : 1);
    if (numbers.empty() || numbers.size() == 2) return false;
    if (keyword.name == "illum") numbers[0] = std::clamp(numbers[0], 0.0, 10.0);
    if (keyword.value == MtlValue::color) numbers.resize(3, double{numbers[0]});
    for (const double number : numbers) append_word(line, number);
  }
  clean += line + '\n';
  return true;
}

}  // namespace

std::string_view without_comment(std::string_view text) {
  for (size_t at = text.find('#'); at != std::string_view::npos; at = text.find('#', at + 1)) {
    const bool before_digit = at + 1 < text.size() && text[at + 1] >= '0' && text[at + 1] <= '9';
    if ((at == 0 || is_space(text[at - 1])) && !before_digit) return trimmed(text.substr(0, at));
  }
  return text;
}

std::vector<MtlEntry> parse_mtl(std::string_view bytes, const std::string& file, LoadContext context) {
  std::string storage;
  std::string plain;
  TextScanner scanner(
      with_plain_spaces(decode_text(bytes, storage), {"newmtl", "map_", "bump", "norm"}, plain));
  std::vector<MtlEntry> entries;
  std::string clean;
  bool warned = false;
  for (; scanner.find_word(); scanner.rest_of_line()) {
    const std::string_view word = scanner.word();
    const MtlKeyword* keyword = find_mtl_keyword(word);
    if (equal_ignoring_case(word, "newmtl")) {
      // The library drops a material with no name.
      clean += "newmtl " + std::to_string(entries.size()) + '\n';
      entries.push_back({to_utf8(scanner.rest_of_line()), file, {}, {}});
    } else if (keyword == nullptr || entries.empty() || !scanner.has_word()) {
      continue;
    } else if (clean_mtl_line(*keyword, scanner, clean)) {
      entries.back().keywords.insert(keyword->name);
    } else if (!std::exchange(warned, true)) {
      record(context.log.warnings,
             describe({.file = file, .line = scanner.line()},
                      "ignored " + std::string(word) + " " + quoted_word(scanner.rest_of_line())));
    }
  }

  std::istringstream stream(clean);
  std::map<std::string, int> numbers;
  std::vector<tinyobj::material_t> materials;
  std::string warnings;
  std::string errors;
  tinyobj::LoadMtl(&numbers, &materials, &stream, &warnings, &errors);
  for (size_t i = 0; i < std::min(entries.size(), materials.size()); ++i)
    entries[i].values = std::move(materials[i]);
  return entries;
}

}  // namespace rastr

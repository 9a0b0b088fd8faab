#include "scene/choice.h"

#include <algorithm>

#include "platform/error.h"
#include "platform/number_text.h"

namespace rastr {
namespace {

[[noreturn]] void refuse_choice(const std::vector<std::string>& names, const std::string& wanted,
                                std::string_view noun) {
  constexpr size_t max_listed = 40;
  constexpr size_t longest_name = 100;
  const std::string missing = "the model has no " + std::string(noun) + " " + wanted;
  if (names.empty()) throw Error(missing + ": it has no " + std::string(noun) + "s");
  std::string listed;
  for (size_t i = 0; i < std::min(names.size(), max_listed); ++i) {
    listed += (i > 0 ? ", " : "") + std::to_string(i);
    if (!names[i].empty()) listed += " \"" + names[i].substr(0, longest_name) + "\"";
  }
  if (names.size() > max_listed) listed += " and " + std::to_string(names.size() - max_listed) + " more";
  throw Error(missing + ": it has " + listed);
}

}  // namespace

size_t choose_by_name(const std::vector<std::string>& names, std::string_view wanted, std::string_view noun) {
  const auto named = std::ranges::find(names, wanted);
  if (named != names.end() && !wanted.empty()) return named - names.begin();
  const std::optional<int64_t> index = integer_from_text(wanted);
  if (index && *index >= 0) return choose_by_index(names, *index, noun);
  refuse_choice(names, "\"" + std::string(wanted) + "\"", noun);
}

size_t choose_by_index(const std::vector<std::string>& names, size_t wanted, std::string_view noun) {
  if (wanted >= names.size()) refuse_choice(names, std::to_string(wanted), noun);
  return wanted;
}

}  // namespace rastr

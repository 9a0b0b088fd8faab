#include "scene/choice.h"

#include <algorithm>

#include "platform/error.h"
#include "platform/number_text.h"

namespace rastr {

size_t choose_by_name(const std::vector<std::string>& names, std::string_view wanted, std::string_view noun) {
  const auto named = std::ranges::find(names, wanted);
  if (named != names.end() && !wanted.empty()) return named - names.begin();
  const std::optional<int64_t> index = integer_from_text(wanted);
  if (index && *index >= 0 && static_cast<size_t>(*index) < names.size()) return *index;

  constexpr size_t most_listed = 40;
  constexpr size_t longest_name = 100;
  const std::string missing = "the model has no " + std::string(noun) + " \"" + std::string(wanted) + "\"";
  if (names.empty()) throw Error(missing + ": it has no " + std::string(noun) + "s");
  std::string listed;
  for (size_t i = 0; i < std::min(names.size(), most_listed); ++i) {
    listed += (i > 0 ? ", " : "") + std::to_string(i);
    if (!names[i].empty()) listed += " \"" + names[i].substr(0, longest_name) + "\"";
  }
  if (names.size() > most_listed) listed += " and " + std::to_string(names.size() - most_listed) + " more";
  throw Error(missing + ": it has " + listed);
}

}  // namespace rastr

#pragma once

#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "scene_file/nearest.h"
#include "scene_file/node.h"

namespace rastr::scene_format {

// One of the top level's tables. An entry is read once, when it is first named.
template <class Value>
class Named {
 public:
  Named(std::string_view noun, const Node& table) : noun_(noun) {
    for (const auto& [name, definition] : table.entries()) entries_.emplace(name, Entry{definition});
  }

  // `use` is a name or a definition.
  template <class Read>
  Value get(const Node& use, const Read& read) {
    if (!use.is(Json::Kind::string)) return read(use);
    const auto found = entries_.find(use.text());
    if (found == entries_.end()) {
      std::vector<std::string_view> names;
      for (const auto& entry : entries_) names.push_back(entry.first);
      use.fail(unknown_word(noun_, use.text(), names));
    }
    return found->second.get(read);
  }

  template <class Read>
  void read_unused(const Read& read) {
    for (auto& entry : entries_) entry.second.get(read);
  }

 private:
  struct Entry {
    Node definition;
    std::optional<Value> value{};

    template <class Read>
    Value get(const Read& read) {
      if (!value) value = read(definition);
      return *value;
    }
  };

  std::string_view noun_;
  std::map<std::string_view, Entry> entries_;
};

}  // namespace rastr::scene_format

#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "formats/3mf/archive.h"
#include "platform/limits.h"

namespace rastr::threemf {

// A start tag. Names come without their namespace prefix.
struct Element {
  std::string_view name;
  std::string_view parent;
  const char** attributes;  // names and values in turn, then null

  std::optional<std::string_view> find(std::string_view key) const;
  std::string_view text(std::string_view key) const { return find(key).value_or(""); }

  // These throw when the value is malformed, and the first two also when it is absent.
  double number(std::string_view key) const;
  uint32_t index(std::string_view key) const;
  uint32_t index_or(std::string_view key, uint32_t otherwise) const;
  std::vector<double> numbers(std::string_view key) const;
  std::vector<uint32_t> indices(std::string_view key) const;
  std::vector<std::string_view> words(std::string_view key) const;
};

// Streams an admitted entry. Errors, `visit`'s too, name the entry and the line.
void read_xml(const Archive& archive, const Entry& entry, const Limit& nesting,
              const std::function<void(const Element&)>& visit);

}  // namespace rastr::threemf

#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/3mf/mesh_spans.h"
#include "formats/3mf/package.h"
#include "platform/limits.h"

namespace rastr::threemf {

// The namespace prefixes that are in force. A namespace is foreign unless it is the root element's, one of
// 3MF's or a slicer's that is read. Exporters forget to declare prefixes, so an undeclared one is not
// foreign.
class Namespaces {
 public:
  // Each takes the element's depth, which is 0 for the root.
  void enter(std::string_view name, const char** attributes, size_t depth);
  void leave(size_t depth);

  // The empty prefix is the default namespace.
  bool is_foreign(std::string_view prefix) const;

 private:
  using Bindings = std::map<std::string, std::vector<bool>, std::less<>>;

  Bindings foreign_;  // for each prefix, its declarations from the outermost in
  std::vector<std::pair<size_t, Bindings::iterator>> declarations_;  // with their depths
  size_t foreign_count_ = 0;
  std::string root_uri_;
};

// A start tag. Names come without their namespace prefix, and attributes in foreign namespaces are not found.
struct Element {
  std::string_view name;
  std::string_view parent;
  const char** attributes;  // names and values in turn, then null
  const Namespaces* namespaces;

  std::optional<std::string_view> find(std::string_view key) const;
  std::string_view text(std::string_view key) const { return find(key).value_or(""); }

  // These throw when the value is malformed, and the first two also when it is absent.
  double number(std::string_view key) const;
  uint32_t index(std::string_view key) const;
  std::optional<uint32_t> optional_index(std::string_view key) const;  // none for "" and "-1" too
  uint32_t index_or(std::string_view key, uint32_t otherwise) const {
    return optional_index(key).value_or(otherwise);
  }
  std::vector<double> numbers(std::string_view key) const;
  std::vector<uint32_t> indices(std::string_view key) const;
  std::vector<std::string_view> words(std::string_view key) const;
};

// Its functions are called in the document's order, one at a time, but on any thread.
struct XmlVisitor {
  std::function<void(const Element&)> visit;
  // Optional. Is offered the rest of a span whose first element it has just visited. If it returns false,
  // those elements are visited one by one.
  std::function<bool(const MeshSpan&)> take_span{};
  size_t chunk_bytes = size_t{128} << 10;
};

// Streams an entry that the package has counted. An element in a foreign namespace is skipped with all that
// it holds. Errors, the visitor's too, name the entry and the line.
void read_xml(const Package& package, const ZipEntry& entry, const Limit& nesting, const XmlVisitor& visitor);

}  // namespace rastr::threemf

#include "formats/3mf/xml.h"

#include <expat.h>
#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>
#include <exception>
#include <new>

#include "platform/error.h"

namespace rastr::threemf {
namespace {

constexpr std::string_view xml_spaces = " \t\r\n";

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.rfind(':') + 1);
}

std::string_view prefix_of(std::string_view name) {
  const size_t colon = name.find(':');
  return name.substr(0, colon == std::string_view::npos ? 0 : colon);
}

// The prefix that an attribute declares, if it is a declaration.
std::optional<std::string_view> declared_prefix(const char* attribute) {
  if (attribute[0] != 'x' || attribute[1] != 'm') return std::nullopt;
  const std::string_view name = attribute;
  if (name == "xmlns") return "";
  if (name.starts_with("xmlns:")) return without_prefix(name);
  return std::nullopt;
}

bool is_known_namespace(std::string_view uri) {
  return uri.empty() || uri.find("//schemas.microsoft.com/3dmanufacturing/") != std::string_view::npos ||
         uri.find("//schemas.3mf.io/") != std::string_view::npos ||
         uri.find("//schemas.slic3r.org/") != std::string_view::npos;
}

// Newer versions of expat deprecate these two calls for 64-bit ones, which older versions lack.
template <class Parser>
size_t current_line(Parser parser) {
  if constexpr (requires { XML_GetCurrentLineNumber64(parser); }) {
    return XML_GetCurrentLineNumber64(parser);
  } else {
    return XML_GetCurrentLineNumber(parser);
  }
}

template <class Parser>
int64_t current_byte(Parser parser) {
  if constexpr (requires { XML_GetCurrentByteIndex64(parser); }) {
    return XML_GetCurrentByteIndex64(parser);
  } else {
    return XML_GetCurrentByteIndex(parser);
  }
}

// Without the spaces around it, or a plus sign.
std::string_view bare_number(std::string_view text) {
  while (text.ends_with(' ')) text.remove_suffix(1);
  while (text.starts_with(' ')) text.remove_prefix(1);
  return text.substr(text.starts_with('+') ? 1 : 0);
}

[[noreturn]] void refuse_value(const Element& element, std::string_view key, std::string_view wanted) {
  const std::string tag = "<" + std::string(element.name) + ">";
  if (!element.find(key)) throw Error(tag + " has no " + std::string(key));
  throw Error(tag + " has " + std::string(key) + "=\"" + std::string(element.text(key).substr(0, 60)) +
              "\", which is not " + std::string(wanted));
}

double number_from(std::string_view text, const Element& element, std::string_view key) {
  text = bare_number(text);
  const char* end = text.data() + text.size();
  double value = 0;
  for (const char point : {'.', ','}) {
    const fast_float::parse_options options(fast_float::chars_format::general, point);
    if (!text.empty() && fast_float::from_chars_advanced(text.data(), end, value, options).ptr == end)
      return value;
  }
  refuse_value(element, key, "a number");
}

uint32_t index_from(std::string_view text, const Element& element, std::string_view key) {
  text = bare_number(text);
  const char* end = text.data() + text.size();
  uint32_t value = 0;
  const std::from_chars_result result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) refuse_value(element, key, "an index");
  return value;
}

class XmlReader {
 public:
  XmlReader(const Limit& nesting, const std::function<void(const Element&)>& visit)
      : parser_(XML_ParserCreate(nullptr), XML_ParserFree), nesting_(nesting), visit_(visit) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_start, on_end);
    XML_SetStartDoctypeDeclHandler(parser_.get(), on_doctype);
  }

  void read(ZipStream& source) {
    constexpr int64_t least_chunk = 64 << 10;
    constexpr int64_t longest_token = 64 << 20;
    int64_t fed = 0;
    for (size_t count = 1; count > 0;) {
      // expat scans an unfinished token again with each chunk, so the chunks grow with it.
      const int64_t pending = fed - std::max<int64_t>(current_byte(parser_.get()), 0);
      if (pending > longest_token) throw Error("a single XML tag or comment is over 64 MiB");
      const auto size = static_cast<size_t>(std::max(least_chunk, pending));
      void* chunk = XML_GetBuffer(parser_.get(), static_cast<int>(size));
      if (chunk == nullptr) throw std::bad_alloc();
      count = source.read({static_cast<char*>(chunk), size});
      fed += static_cast<int64_t>(count);
      if (XML_ParseBuffer(parser_.get(), static_cast<int>(count), count == 0) == XML_STATUS_OK) continue;
      if (failure_) std::rethrow_exception(failure_);
      throw Error(std::string("not valid XML: ") + XML_ErrorString(XML_GetErrorCode(parser_.get())));
    }
  }

  size_t line() const { return current_line(parser_.get()); }

 private:
  // An exception must not pass through expat, which is C.
  template <class Work>
  static void guarded(void* opaque, const Work& work) {
    XmlReader& self = *static_cast<XmlReader*>(opaque);
    if (self.failure_) return;
    try {
      work(self);
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  static void on_start(void* opaque, const char* name, const char** attributes) {
    guarded(opaque, [&](XmlReader& self) {
      self.nesting_.check(self.open_.size());
      const std::string_view local = without_prefix(name);
      self.namespaces_.enter(name, attributes, self.open_.size() - 1);
      if (self.skipped_depth_ > 0 || self.namespaces_.is_foreign(prefix_of(name))) {
        ++self.skipped_depth_;
      } else {
        self.visit_({local, self.open_.back(), attributes, &self.namespaces_});
      }
      self.open_.emplace_back(local);
    });
  }

  static void on_end(void* opaque, const char* /*name*/) {
    guarded(opaque, [](XmlReader& self) {
      self.open_.pop_back();
      self.namespaces_.leave(self.open_.size() - 1);
      if (self.skipped_depth_ > 0) --self.skipped_depth_;
    });
  }

  // Without one there are no entities to expand or to fetch.
  static void on_doctype(void* opaque, const char* /*name*/, const char* /*system*/, const char* /*id*/,
                         int /*internal*/) {
    guarded(opaque,
            [](XmlReader& /*self*/) { throw Error("a DOCTYPE and its entities are not allowed in 3MF"); });
  }

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  const Limit& nesting_;
  const std::function<void(const Element&)>& visit_;
  std::vector<std::string> open_{""};
  Namespaces namespaces_;
  size_t skipped_depth_ = 0;  // how many open elements are foreign, or lie in one that is
  std::exception_ptr failure_;
};

}  // namespace

void Namespaces::enter(std::string_view name, const char** attributes, size_t depth) {
  for (const char** pair = attributes; depth == 0 && *pair != nullptr; pair += 2) {
    if (declared_prefix(pair[0]) == prefix_of(name)) root_uri_ = pair[1];
  }
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    const std::optional<std::string_view> prefix = declared_prefix(pair[0]);
    if (!prefix) continue;
    const auto binding = foreign_.try_emplace(std::string(*prefix)).first;
    binding->second.push_back(pair[1] != root_uri_ && !is_known_namespace(pair[1]));
    foreign_count_ += binding->second.back() ? 1 : 0;
    declarations_.emplace_back(depth, binding);
  }
}

void Namespaces::leave(size_t depth) {
  for (; !declarations_.empty() && declarations_.back().first == depth; declarations_.pop_back()) {
    std::vector<bool>& foreign = declarations_.back().second->second;
    foreign_count_ -= foreign.back() ? 1 : 0;
    foreign.pop_back();
  }
}

bool Namespaces::is_foreign(std::string_view prefix) const {
  if (foreign_count_ == 0) return false;
  const auto binding = foreign_.find(prefix);
  return binding != foreign_.end() && !binding->second.empty() && binding->second.back();
}

// An attribute with no prefix goes before one of the same name that has one.
std::optional<std::string_view> Element::find(std::string_view key) const {
  std::optional<std::string_view> prefixed;
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    const std::string_view written = pair[0];
    if (!written.ends_with(key)) continue;
    if (written.size() == key.size()) return pair[1];
    const std::string_view prefix = prefix_of(written);
    if (!prefixed && prefix.size() + 1 + key.size() == written.size() && !prefix.empty() &&
        prefix != "xmlns" && !namespaces->is_foreign(prefix))
      prefixed = pair[1];
  }
  return prefixed;
}

double Element::number(std::string_view key) const {
  return number_from(text(key), *this, key);
}

uint32_t Element::index(std::string_view key) const {
  return index_from(text(key), *this, key);
}

uint32_t Element::index_or(std::string_view key, uint32_t otherwise) const {
  const std::string_view value = text(key);
  return value.empty() || value == "-1" ? otherwise : index_from(value, *this, key);
}

std::vector<std::string_view> Element::words(std::string_view key) const {
  const std::string_view value = text(key);
  std::vector<std::string_view> found;
  for (size_t start = value.find_first_not_of(xml_spaces); start != std::string_view::npos;) {
    const size_t end = value.find_first_of(xml_spaces, start);
    found.push_back(value.substr(start, end - start));
    start = value.find_first_not_of(xml_spaces, end);
  }
  return found;
}

std::vector<double> Element::numbers(std::string_view key) const {
  std::vector<double> values;
  for (const std::string_view word : words(key)) values.push_back(number_from(word, *this, key));
  return values;
}

std::vector<uint32_t> Element::indices(std::string_view key) const {
  std::vector<uint32_t> values;
  for (const std::string_view word : words(key)) values.push_back(index_from(word, *this, key));
  return values;
}

void read_xml(const Package& package, const ZipEntry& entry, const Limit& nesting,
              const std::function<void(const Element&)>& visit) {
  XmlReader reader(nesting, visit);
  try {
    ZipStream source(package.zip(), entry);
    reader.read(source);
  } catch (const Error& error) {
    throw Error({.key = entry.name + ":" + std::to_string(reader.line())}, error.cause());
  }
}

}  // namespace rastr::threemf

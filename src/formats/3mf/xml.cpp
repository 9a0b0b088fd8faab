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

  void read(EntryReader& source) {
    constexpr XML_Index least_piece = 64 << 10;
    constexpr XML_Index longest_token = 64 << 20;
    XML_Index fed = 0;
    for (size_t count = 1; count > 0;) {
      // expat scans an unfinished token again with each piece, so the pieces grow with it.
      const XML_Index pending = fed - std::max<XML_Index>(XML_GetCurrentByteIndex(parser_.get()), 0);
      if (pending > longest_token) throw Error("a single XML tag or comment is over 64 MiB");
      const auto size = static_cast<int>(std::max(least_piece, pending));
      void* piece = XML_GetBuffer(parser_.get(), size);
      if (piece == nullptr) throw std::bad_alloc();
      count = source.read(static_cast<char*>(piece), size);
      fed += static_cast<XML_Index>(count);
      if (XML_ParseBuffer(parser_.get(), static_cast<int>(count), count == 0) == XML_STATUS_OK) continue;
      if (failure_) std::rethrow_exception(failure_);
      throw Error(std::string("not valid XML: ") + XML_ErrorString(XML_GetErrorCode(parser_.get())));
    }
  }

  size_t line() const { return XML_GetCurrentLineNumber(parser_.get()); }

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
      self.visit_({local, self.open_.back(), attributes});
      self.open_.emplace_back(local);
    });
  }

  static void on_end(void* opaque, const char* /*name*/) {
    guarded(opaque, [](XmlReader& self) { self.open_.pop_back(); });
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
  std::exception_ptr failure_;
};

}  // namespace

std::optional<std::string_view> Element::find(std::string_view key) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    const std::string_view written = pair[0];
    if (!written.ends_with(key)) continue;
    if (written.size() == key.size() || written[written.size() - key.size() - 1] == ':') return pair[1];
  }
  return std::nullopt;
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

void read_xml(const Archive& archive, const Entry& entry, const Limit& nesting,
              const std::function<void(const Element&)>& visit) {
  XmlReader reader(nesting, visit);
  try {
    EntryReader source(archive, entry);
    reader.read(source);
  } catch (const Error& error) {
    throw Error({.key = entry.name + ":" + std::to_string(reader.line())}, error.cause());
  }
}

}  // namespace rastr::threemf

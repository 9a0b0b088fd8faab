#include "formats/text/xml_events.h"

#include <string>

#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "formats/text/xml_parser.h"
#include "platform/escape.h"

namespace rastr {
namespace {

class TextGatherer : public XmlParser {
 public:
  TextGatherer(const Limit& nesting, const char* encoding, XmlHandler& handler)
      : XmlParser(nesting, encoding), handler_(handler) {}

 private:
  void on_start(std::string_view name, const char** attributes) override {
    text_.clear();
    handler_.enter(name, attributes, line());
  }

  void on_text(std::string_view text) override { text_ += text; }

  void on_end(std::string_view name) override {
    handler_.leave(name, text_);
    text_.clear();
  }

  XmlHandler& handler_;
  std::string text_;
};

}  // namespace

void read_xml_events(std::string_view bytes, const Limit& nesting, XmlHandler& handler) {
  std::string storage;
  bytes = decode_text(bytes, storage);
  while (!bytes.empty() && is_space(bytes.back())) bytes.remove_suffix(1);
  // Exporters put space before the declaration, which XML forbids.
  const size_t first = bytes.find_first_not_of(" \t\r\n");
  if (first != std::string_view::npos && bytes.substr(first).starts_with("<?xml")) bytes.remove_prefix(first);
  // Editors save a file in another encoding and leave its declaration as it was, so the bytes decide.
  const char* const encoding = is_ascii(bytes) || is_utf8(bytes) ? "UTF-8" : "ISO-8859-1";
  TextGatherer(nesting, encoding, handler).parse(bytes, true);
}

std::string_view xml_attribute(const char** attributes, std::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (name == attributes[0]) return attributes[1];
  }
  return {};
}

}  // namespace rastr

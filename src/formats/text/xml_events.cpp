#include "formats/text/xml_events.h"

#include <expat.h>

#include <exception>
#include <memory>
#include <string>

#include "platform/error.h"

namespace rastr {
namespace {

// Newer versions of expat deprecate the narrow function.
template <class Parser>
size_t xml_line(Parser parser) {
  if constexpr (requires { XML_GetCurrentLineNumber64(parser); }) {
    return XML_GetCurrentLineNumber64(parser);
  } else {
    return XML_GetCurrentLineNumber(parser);
  }
}

struct XmlRun {
  XML_Parser parser;
  const Limit& nesting;
  XmlHandler& handler;
  size_t depth = 0;
  std::string text{};
  std::exception_ptr failure{};

  // An exception must not pass through expat's C code.
  template <class Step>
  static void guard(void* data, const Step& step) {
    XmlRun& run = *static_cast<XmlRun*>(data);
    if (run.failure) return;
    try {
      return step(run);
    } catch (const Error& error) {
      run.failure = std::make_exception_ptr(Error({.line = xml_line(run.parser)}, error.cause()));
    } catch (...) {
      run.failure = std::current_exception();
    }
    XML_StopParser(run.parser, XML_FALSE);
  }

  static void on_start(void* data, const char* name, const char** attributes) {
    guard(data, [&](XmlRun& run) {
      run.nesting.check(++run.depth);
      run.text.clear();
      run.handler.enter(name, attributes, xml_line(run.parser));
    });
  }

  static void on_text(void* data, const char* text, int size) {
    guard(data, [&](XmlRun& run) { run.text.append(text, size); });
  }

  static void on_end(void* data, const char* name) {
    guard(data, [&](XmlRun& run) {
      --run.depth;
      run.handler.leave(name, run.text);
      run.text.clear();
    });
  }
};

}  // namespace

void read_xml_events(std::string_view bytes, const Limit& nesting, XmlHandler& handler) {
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr),
                                                                       XML_ParserFree);
  if (!parser) throw std::bad_alloc();
  XmlRun run{parser.get(), nesting, handler};
  XML_SetUserData(run.parser, &run);
  XML_SetElementHandler(run.parser, XmlRun::on_start, XmlRun::on_end);
  XML_SetCharacterDataHandler(run.parser, XmlRun::on_text);
  // Exporters put space before the declaration, which XML forbids.
  const size_t first = bytes.find_first_not_of(" \t\r\n");
  if (first != std::string_view::npos && bytes.substr(first).starts_with("<?xml")) bytes.remove_prefix(first);
  do {
    const std::string_view piece = bytes.substr(0, size_t{1} << 28);
    bytes.remove_prefix(piece.size());
    if (XML_Parse(run.parser, piece.data(), static_cast<int>(piece.size()), bytes.empty() ? 1 : 0) ==
        XML_STATUS_OK)
      continue;
    if (run.failure) std::rethrow_exception(run.failure);
    const XML_Error code = XML_GetErrorCode(run.parser);
    const bool is_cut = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN;
    throw Error({.line = xml_line(run.parser)}, std::string("not valid XML: ") + XML_ErrorString(code) +
                                                    (is_cut ? "; it may be cut off" : ""));
  } while (!bytes.empty());
}

std::string_view xml_attribute(const char** attributes, std::string_view name) {
  for (; *attributes != nullptr; attributes += 2) {
    if (name == attributes[0]) return attributes[1];
  }
  return {};
}

}  // namespace rastr

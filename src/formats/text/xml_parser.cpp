#include "formats/text/xml_parser.h"

#include <expat.h>

#include <new>
#include <string>

#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "platform/error.h"
#include "platform/escape.h"

namespace rastr {
namespace {

// Newer versions of expat deprecate these two calls for 64-bit ones, which older versions lack.
template <class Parser>
size_t expat_line(Parser parser) {
  if constexpr (requires { XML_GetCurrentLineNumber64(parser); }) {
    return XML_GetCurrentLineNumber64(parser);
  } else {
    return XML_GetCurrentLineNumber(parser);
  }
}

template <class Parser>
int64_t expat_offset(Parser parser) {
  if constexpr (requires { XML_GetCurrentByteIndex64(parser); }) {
    return XML_GetCurrentByteIndex64(parser);
  } else {
    return XML_GetCurrentByteIndex(parser);
  }
}

}  // namespace

// An exception must not pass through expat, which is C.
template <class Callback>
void XmlParser::guard(void* opaque, const Callback& callback) {
  XmlParser& self = *static_cast<XmlParser*>(opaque);
  if (self.failure_) return;
  try {
    return callback(self);
  } catch (const Error& error) {
    self.failure_ = std::make_exception_ptr(error.at({.line = self.line()}));
  } catch (...) {
    self.failure_ = std::current_exception();
  }
  XML_StopParser(self.expat_.get(), XML_FALSE);
}

XmlParser::XmlParser(const Limit& nesting)
    : expat_(XML_ParserCreate(nullptr), XML_ParserFree), nesting_(nesting) {
  if (!expat_) throw std::bad_alloc();
  XML_SetUserData(expat_.get(), this);
  XML_SetStartElementHandler(expat_.get(), [](void* opaque, const char* name, const char** attributes) {
    guard(opaque, [&](XmlParser& self) {
      self.nesting_.check(++self.depth_);
      self.on_start(name, attributes);
    });
  });
  XML_SetEndElementHandler(expat_.get(), [](void* opaque, const char* name) {
    guard(opaque, [&](XmlParser& self) {
      --self.depth_;
      self.on_end(name);
    });
  });
  XML_SetCharacterDataHandler(expat_.get(), [](void* opaque, const char* text, int size) {
    guard(opaque, [&](XmlParser& self) { self.on_text({text, static_cast<size_t>(size)}); });
  });
  XML_SetStartDoctypeDeclHandler(expat_.get(), [](void* opaque, const char*, const char*, const char*, int) {
    guard(opaque, [](XmlParser& self) { self.on_doctype(); });
  });
}

void XmlParser::parse(std::string_view bytes, bool is_last) {
  do {
    const std::string_view piece = bytes.substr(0, size_t{1} << 28);  // expat counts in 32 bits
    bytes.remove_prefix(piece.size());
    const int is_final = is_last && bytes.empty() ? 1 : 0;
    if (XML_Parse(expat_.get(), piece.data(), static_cast<int>(piece.size()), is_final) == XML_STATUS_OK)
      continue;
    if (failure_) std::rethrow_exception(failure_);
    const XML_Error code = XML_GetErrorCode(expat_.get());
    if (code == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    const bool is_cut = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN;
    throw Error({.line = line()}, std::string("not valid XML: ") + XML_ErrorString(code) +
                                      (is_cut ? "; it may be cut off" : ""));
  } while (!bytes.empty());
}

void XmlParser::parse_file(std::string_view bytes) {
  std::string storage;
  bytes = decode_text(bytes, storage);
  while (!bytes.empty() && is_space(bytes.back())) bytes.remove_suffix(1);
  // Exporters put space before the declaration, which XML forbids.
  if (after_space(bytes).starts_with("<?xml")) bytes = after_space(bytes);
  // Editors save a file in another encoding and leave its declaration as it was, so the bytes decide.
  XML_SetEncoding(expat_.get(), is_ascii(bytes) || is_utf8(bytes) ? "UTF-8" : "ISO-8859-1");
  parse(bytes, true);
}

size_t XmlParser::line() const {
  return expat_line(expat_.get()) + skipped_lines_;
}

int64_t XmlParser::offset() const {
  return expat_offset(expat_.get());
}

}  // namespace rastr

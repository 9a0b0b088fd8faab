#pragma once

#include <string_view>

#include "platform/limits.h"

namespace rastr {

// Gets an XML document's parts in order. Its functions may throw.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;
  // `attributes` holds names and values in turn, then null.
  virtual void enter(std::string_view name, const char** attributes, size_t line) = 0;
  // `text` is what stands between the element's last child, or its start, and its end.
  virtual void leave(std::string_view name, std::string_view text) = 0;
};

// Errors, the handler's too, get a line. No outside entity or DTD is read.
void read_xml_events(std::string_view bytes, const Limit& nesting, XmlHandler& handler);

// Empty when there is none.
std::string_view xml_attribute(const char** attributes, std::string_view name);

}  // namespace rastr

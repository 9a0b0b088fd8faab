#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <string_view>

#include "platform/limits.h"

struct XML_ParserStruct;

namespace rastr {

// A streaming XML parser, over expat. It reads no outside entity or DTD. A subclass gets the document's parts
// in order, and may throw.
class XmlParser {
 public:
  explicit XmlParser(const Limit& nesting);
  virtual ~XmlParser() = default;
  XmlParser(const XmlParser&) = delete;
  XmlParser& operator=(const XmlParser&) = delete;

  // Takes the document's next bytes. Errors, the subclass's too, get a line.
  void parse(std::string_view bytes, bool is_last);
  // The same for a whole file, forgiving stray space and a wrongly declared encoding.
  void parse_file(std::string_view bytes);

  // Where the part being reported starts, or between calls to parse(), the first part that is still to come.
  size_t line() const;
  int64_t offset() const;  // in the bytes given to parse(); negative when expat does not know

  // Counts lines of the document that are not given to parse().
  void skip_lines(size_t count) { skipped_lines_ += count; }

 protected:
  // `attributes` holds names and values in turn, then null.
  virtual void on_start(std::string_view name, const char** attributes) = 0;
  virtual void on_end(std::string_view name) = 0;
  virtual void on_text(std::string_view /*text*/) {}
  virtual void on_doctype() {}

 private:
  template <class Callback>
  static void guard(void* opaque, const Callback& callback);

  std::unique_ptr<XML_ParserStruct, void (*)(XML_ParserStruct*)> expat_;
  const Limit& nesting_;
  size_t depth_ = 0;
  size_t skipped_lines_ = 0;
  std::exception_ptr failure_;
};

}  // namespace rastr

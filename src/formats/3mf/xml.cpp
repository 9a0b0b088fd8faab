#include "formats/3mf/xml.h"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>

#include "formats/text/xml_parser.h"
#include "platform/error.h"
#include "platform/pipeline.h"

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

class XmlReader : public XmlParser {
 public:
  XmlReader(const Limit& nesting, const XmlVisitor& visitor) : XmlParser(nesting), visitor_(visitor) {}

  // Takes the next chunk of the document, with the spans that were found in it.
  void read(std::string_view text, std::span<const MeshSpan> spans) {
    const char* unread = text.data();
    for (const MeshSpan& span : spans) {
      feed({unread, span.rest.data()});
      unread = span.rest.data();
      const bool is_reported = visited_offset_ == fed_ - std::ssize(span.first);
      if (!is_reported || (span.has_prusa_prefix && namespaces_.is_foreign(prusa_prefix))) continue;
      if (!visitor_.take_span(span)) continue;
      skip_lines(span.line_breaks);
      unread += span.rest.size();
    }
    feed({unread, text.data() + text.size()});
  }

  void finish() { parse(held_, true); }

 private:
  // expat scans an unfinished token again each time that it is fed, so bytes are held back until there are
  // as many as the token has.
  void feed(std::string_view bytes) {
    constexpr int64_t longest_token = 64 << 20;
    const int64_t unfinished = fed_ - std::ssize(held_) - parsed_;
    if (unfinished > longest_token)
      throw Error({.line = line()}, "a single XML tag or comment is over 64 MiB");
    fed_ += std::ssize(bytes);
    if (!held_.empty() || std::ssize(bytes) < unfinished) bytes = held_ += bytes;
    if (std::ssize(bytes) < unfinished) return;
    parse(bytes, false);
    held_.clear();
    parsed_ = std::max(parsed_, offset());
  }

  void on_start(std::string_view name, const char** attributes) override {
    const std::string_view local = without_prefix(name);
    namespaces_.enter(name, attributes, open_.size() - 1);
    if (skipped_depth_ > 0 || namespaces_.is_foreign(prefix_of(name))) {
      ++skipped_depth_;
    } else {
      visitor_.visit({local, open_.back(), attributes, &namespaces_});
      visited_offset_ = offset();
    }
    open_.emplace_back(local);
  }

  void on_end(std::string_view /*name*/) override {
    open_.pop_back();
    namespaces_.leave(open_.size() - 1);
    if (skipped_depth_ > 0) --skipped_depth_;
  }

  // Refusing a DOCTYPE rules out entities, which could expand without bound or name other files.
  void on_doctype() override { throw Error("a DOCTYPE and its entities are not allowed in 3MF"); }

  const XmlVisitor& visitor_;
  std::vector<std::string> open_{""};
  Namespaces namespaces_;
  size_t skipped_depth_ = 0;  // how many open elements are foreign, or lie in one that is
  std::string held_;
  // Offsets in the text that is fed, which lacks the spans that were taken.
  int64_t fed_ = 0;
  int64_t parsed_ = 0;
  int64_t visited_offset_ = -1;
};

struct XmlChunk {
  Buffer<char> bytes;  // the text, then the finder's padding
  MeshSpanFinder finder;
  std::span<const MeshSpan> spans;

  std::string_view text() const { return {bytes.data(), bytes.size() - MeshSpanFinder::padding}; }
};

// Fills a chunk with the text that is `carried` over from the last, and up to `step` more bytes. It ends
// before a tag where there is one, and carries the rest over. A chunk that gets fewer bytes is the last.
void fetch_chunk(ZipStream& stream, size_t step, std::string& carried, Buffer<char>& bytes) {
  bytes.resize(carried.size() + step + MeshSpanFinder::padding);
  char* const fresh_start = bytes.data() + carried.copy(bytes.data(), carried.size());
  const std::string_view fresh(fresh_start, stream.read({fresh_start, step}));
  const size_t kept = fresh.size() < step ? fresh.size() : std::min(fresh.size(), fresh.rfind('<'));
  const size_t size = carried.size() + kept;
  carried = fresh.substr(kept);
  bytes.resize(size);
  bytes.resize(size + MeshSpanFinder::padding, '\0');
}

void parse_entry(const ZipArchive& zip, const ZipEntry& entry, const Limit& nesting,
                 const XmlVisitor& visitor) {
  ZipStream stream(zip, entry);  // throws if it is not as long as the entry says
  const size_t step = std::min<uint64_t>(visitor.chunk_bytes, entry.size + 1);
  std::string carried;
  XmlReader reader(nesting, visitor);
  // Inflating is serial, and about as slow as all the rest, so more threads would only wait.
  const size_t window = std::min(worker_count(), 4);
  PipelineStages<XmlChunk> stages;
  stages.fetch = [&](XmlChunk& chunk) { fetch_chunk(stream, step, carried, chunk.bytes); };
  stages.make = [&](size_t /*index*/, size_t /*part*/, int /*worker*/, XmlChunk& chunk) {
    if (visitor.take_span) chunk.spans = chunk.finder.find(chunk.text());
  };
  stages.take = [&](XmlChunk& chunk) { reader.read(chunk.text(), chunk.spans); };
  Pipeline<XmlChunk>(std::move(stages), window).run(entry.size / visitor.chunk_bytes + 1);
  reader.finish();
}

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

std::optional<uint32_t> Element::optional_index(std::string_view key) const {
  const std::string_view value = text(key);
  if (value.empty() || value == "-1") return std::nullopt;
  return index_from(value, *this, key);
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
              const XmlVisitor& visitor) {
  try {
    try {
      parse_entry(package.zip(), entry, nesting, visitor);
    } catch (const Error&) {
      // Damaged data can inflate to wrong XML long before its checksum is reached. Then that is the cause.
      ZipStream(package.zip(), entry).verify();
      throw;
    }
  } catch (const Error& error) {
    const size_t line = error.place().line;
    throw error.at({.key = entry.name + (line == 0 ? "" : ":" + std::to_string(line))});
  }
}

}  // namespace rastr::threemf

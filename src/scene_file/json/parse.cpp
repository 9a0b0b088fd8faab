#include "scene_file/json/parse.h"

#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <utility>

#include "platform/error.h"
#include "scene_file/json/syntax_error.h"
#include "scene_file/json/tokens.h"

namespace rastr::scene_format {
namespace {

// The text made fit for a strict parser, at the same offsets. Comments and trailing commas become spaces.
// Numbers become 0 and are read from the original, as the parser refuses .5 and follows the locale.
struct StrictText {
  std::string text;
  std::vector<uint32_t> starts;  // of each key and value, in the order that the parser reports them
};

StrictText make_strict(std::string_view text) {
  StrictText strict{std::string(text.size(), ' '), {}};
  char before = '[';
  for (std::string_view token = next_token(text, 0), next; !token.empty(); token = next) {
    const auto at = static_cast<size_t>(token.data() - text.data());
    const char first = token[0];
    next = token == "/*" ? "" : next_token(text, at + token.size());
    const bool trailing =
        first == ',' && (next == "]" || next == "}") && before != '[' && before != '{' && before != ',';
    if (first != '"' && token.find('\0') != std::string_view::npos) {
      strict.text[at] = '?';  // the parser would take a zero byte for the end
    } else if (loose_number(token)) {
      strict.text[at] = '0';
    } else if (!trailing) {
      token.copy(&strict.text[at], token.size());
    }
    if (first != ',' && first != ':' && first != ']' && first != '}') strict.starts.push_back(at);
    before = first;
  }
  return strict;
}

class TreeBuilder : public nlohmann::json_sax<nlohmann::json> {
 public:
  TreeBuilder(std::string_view text, const std::vector<uint32_t>& starts, const Limit& nesting,
              std::optional<Origin> origin)
      : text_(text), starts_(starts), nesting_(nesting), origin_(origin) {}

  Json take() { return std::move(root_); }

  bool null() override { return add({Json::Kind::null, advance()}); }
  bool boolean(bool value) override { return add({Json::Kind::boolean, advance(), value ? 1.0 : 0.0}); }
  bool number_integer(int64_t /*zero*/) override { return add_number(); }
  bool number_unsigned(uint64_t /*zero*/) override { return add_number(); }
  bool number_float(double /*zero*/, const std::string& /*digits*/) override { return add_number(); }
  bool string(std::string& value) override { return add({std::move(value), advance()}); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(size_t /*size*/) override { return open(Json::Kind::object); }
  bool start_array(size_t /*size*/) override { return open(Json::Kind::array); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(std::string& name) override {
    open_.back().pending = Member{std::move(name), advance(), {}};
    open_.back().key_offset = offset_;
    return true;
  }

  bool parse_error(size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    const SyntaxError found = explain_syntax_error(text_, position - 1, error.what());
    fail(found.offset, found.cause);
  }

 private:
  struct Open {
    Json container;
    std::optional<Member> pending{};  // has its key, and waits for its value
    size_t key_offset = 0;
    std::map<std::string, size_t> index_of_key{};
  };

  Origin advance() {
    offset_ = starts_.at(next_++);
    return origin_.value_or(Origin{offset_});
  }

  [[noreturn]] void fail(size_t offset, const std::string& cause) const {
    Place place = place_in(text_, offset);
    for (const Open& open : open_) {
      if (open.container.is(Json::Kind::array)) {
        place.key += "/" + std::to_string(open.container.items().size());
      } else if (open.pending) {
        place.key += pointer_step(open.pending->key);
      }
    }
    throw Error(place, cause);
  }

  bool add_number() {
    const Origin origin = advance();
    const std::string_view token = next_token(text_, offset_);
    const std::optional<double> number = loose_number(token);
    if (!number) fail(offset_, explain_bad_word(token));
    if (!std::isfinite(*number)) fail(offset_, "the number is too large");
    return add({Json::Kind::number, origin, *number});
  }

  bool add(Json value) {
    if (open_.empty()) {
      root_ = std::move(value);
    } else if (Open& open = open_.back(); open.pending) {
      open.pending->value = std::move(value);
      add_member(open, *open.pending);
      open.pending.reset();
    } else {
      open.container.mutable_items().push_back(std::move(value));
    }
    return true;
  }

  void add_member(Open& open, Member& member) const {
    std::vector<Member>& members = open.container.mutable_members();
    const auto [entry, is_new] = open.index_of_key.emplace(member.key, members.size());
    if (is_new) {
      members.push_back(std::move(member));
    } else if (const Member& first = members[entry->second]; !first.value.same_value(member.value)) {
      const size_t line = origin_ ? 1 : place_in(text_, first.origin.at).line;
      fail(open.key_offset, "repeated key; line " + std::to_string(line) + " gives it another value");
    }
  }

  // A level of the object tree takes a brace and a bracket, so each kind counts for itself.
  size_t& depth_of(Json::Kind kind) { return kind == Json::Kind::array ? array_depth_ : object_depth_; }

  bool open(Json::Kind kind) {
    const Origin origin = advance();
    const size_t depth = ++depth_of(kind);
    try {
      nesting_.check(depth);
      if (depth > deepest_nesting) throw Error("no scene can nest more than 1000 levels deep");
    } catch (const Error& error) {
      throw Error(place_in(text_, offset_), error.cause());  // the key would fill the screen
    }
    open_.push_back({Json(kind, origin)});
    return true;
  }

  bool close() {
    Json container = std::move(open_.back().container);
    open_.pop_back();
    --depth_of(container.kind());
    return add(std::move(container));
  }

  std::string_view text_;
  const std::vector<uint32_t>& starts_;
  const Limit& nesting_;
  std::optional<Origin> origin_;

  size_t next_ = 0;
  uint32_t offset_ = 0;
  size_t array_depth_ = 0;
  size_t object_depth_ = 0;
  std::vector<Open> open_;
  Json root_;
};

}  // namespace

Json parse_json(std::string_view text, const Limit& nesting, std::optional<Origin> origin) {
  if (text.size() > UINT32_MAX) throw Error("a scene is at most 4 GB; move its meshes to model files");
  const StrictText strict = make_strict(text);
  TreeBuilder builder(text, strict.starts, nesting, origin);
  nlohmann::json::sax_parse(strict.text, &builder);
  return builder.take();
}

}  // namespace rastr::scene_format

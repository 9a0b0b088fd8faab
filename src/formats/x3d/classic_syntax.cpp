#include <algorithm>
#include <charconv>

#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "formats/x3d/scene_graph.h"
#include "platform/error.h"

namespace rastr::x3d {
namespace {

// Words, strings with their quotes, and brackets. Commas count as space, as do the signs of VRML 1.0's masks.
class Tokens {
 public:
  explicit Tokens(std::string_view text) : text_(text) { advance(); }

  // Empty at the end.
  std::string_view peek() const { return token_; }
  std::string_view take() {
    const std::string_view token = token_;
    advance();
    return token;
  }
  size_t line() const { return line_; }

 private:
  // Pasted text has no-break spaces, in UTF-8 or Latin-1.
  static size_t gap_size(std::string_view rest) {
    if (static_cast<uint8_t>(rest[0]) <= ' ' || rest[0] == ',' || rest[0] == '|' || rest[0] == '\xA0')
      return 1;
    return rest.starts_with("\xC2\xA0") ? 2 : 0;
  }
  static bool is_bracket(char letter) {
    return letter == '{' || letter == '}' || letter == '[' || letter == ']';
  }

  static bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

  static bool continues_word(std::string_view word, std::string_view rest) {
    // Microsoft's C library spells NaN and infinity as 1.#QNAN, -1.#IND and 1.#INF.
    if (rest[0] == '#') return word.ends_with("1.") && (rest.starts_with("#QNAN") || rest.starts_with("#IN"));
    // Nobody writes a whole number with a leading zero, so the comma of "1,05" is a decimal one.
    if (rest[0] == ',') {
      return !word.empty() && is_digit(word.back()) && word.find_first_of(".,") == std::string_view::npos &&
             rest.size() > 2 && rest[1] == '0' && is_digit(rest[2]);
    }
    // After a byte above 127, 0xA0 is part of a UTF-8 letter.
    if (rest[0] == '\xA0' && !word.empty() && static_cast<uint8_t>(word.back()) > 127) return true;
    return gap_size(rest) == 0 && !is_bracket(rest[0]) && rest[0] != '"';
  }

  void advance() {
    for (bool in_comment = false; at_ < text_.size(); ++at_) {
      const char letter = text_[at_];
      line_ += letter == '\n' ? 1 : 0;
      in_comment = letter == '#' || (in_comment && letter != '\n' && letter != '\r');
      if (!in_comment && gap_size(text_.substr(at_)) == 0) break;
    }
    const size_t start = at_;
    if (at_ < text_.size() && text_[at_] == '"') {
      for (++at_; at_ < text_.size() && text_[at_] != '"'; at_ += text_[at_] == '\\' ? 2 : 1)
        line_ += text_[at_] == '\n' ? 1 : 0;
      at_ = std::min(at_ + 1, text_.size());
    } else if (at_ < text_.size() && is_bracket(text_[at_])) {
      ++at_;
    } else {
      while (at_ < text_.size() && continues_word(text_.substr(start, at_ - start), text_.substr(at_))) ++at_;
    }
    token_ = text_.substr(start, at_ - start);
  }

  std::string_view text_;
  std::string_view token_;
  size_t at_ = 0;
  size_t line_ = 1;
};

// Exporters write Windows paths with single backslashes.
std::string string_content(std::string_view token) {
  std::string text;
  for (size_t at = 1; at + 1 < token.size(); ++at) {
    if (token[at] == '\\' && (token[at + 1] == '"' || token[at + 1] == '\\')) ++at;
    text += token[at];
  }
  return text;
}

bool has_decimal_comma(std::string_view token) {
  return token[0] != '"' && token.find(',') != std::string_view::npos;
}

bool may_be_number(std::string_view token) {
  return std::string_view("0123456789+-.").find(token[0]) != std::string_view::npos ||
         equal_ignoring_case(token, "nan") || equal_ignoring_case(token, "inf");
}

// Returns false for a token that is no number, truth value or string.
bool add_literal(std::string_view token, Field& field) {
  if (token.empty()) return false;
  if (token[0] == '"') {
    field.texts.push_back(string_content(token));
  } else if (token.starts_with("0x") || token.starts_with("0X")) {
    uint32_t value = 0;
    std::from_chars(token.data() + 2, token.data() + token.size(), value, 16);
    field.numbers.push_back(value);
  } else if (may_be_number(token)) {
    if (has_decimal_comma(token))
      throw Error(quoted_word(token) + " has a decimal comma, but in this format commas separate numbers");
    const std::optional<double> number = parse_number(token);
    if (!number) return false;
    field.numbers.push_back(*number);
  } else if (equal_ignoring_case(token, "true") || equal_ignoring_case(token, "false")) {
    field.numbers.push_back(token.size() == 4 ? 1 : 0);
  } else {
    return false;
  }
  return true;
}

class ClassicParser {
 public:
  ClassicParser(std::string_view text, SceneGraph& graph) : tokens_(text), graph_(graph) {}

  const Node& parse() {
    try {
      Node& root = graph_.add_node("Group");
      while (!tokens_.peek().empty()) read_statement(graph_.field_of(root, "children"), 0);
      return root;
    } catch (const Error& error) {
      throw error.at({.line = tokens_.line()});
    }
  }

 private:
  std::string_view take() {
    if (tokens_.peek().empty()) throw Error("the file ends inside a node; it may be cut off");
    return tokens_.take();
  }

  bool take_if(std::string_view token) {
    if (tokens_.peek() != token) return false;
    tokens_.take();
    return true;
  }

  void expect(std::string_view token) {
    if (const std::string_view found = take(); found != token)
      throw Error("expected " + quoted_word(token) + ", not " + quoted_word(found));
  }

  void skip(int count) {
    for (; count > 0; --count) take();
  }

  bool is_at_statement() const {
    const std::string_view word = tokens_.peek();
    for (const char* keyword : {"DEF", "USE", "ROUTE", "PROTO", "EXTERNPROTO"}) {
      if (word == keyword) return true;
    }
    Tokens ahead = tokens_;
    ahead.take();
    return ahead.peek() == "{";
  }

  // Adds the node that it gives, if any, to `parent`.
  void read_statement(Field& parent, size_t depth) {
    graph_.limits().nesting.check(depth);
    const std::string_view word = take();
    if (word == "USE") {
      const std::string_view name = take();
      const Node* const node = graph_.named(name);
      if (node == nullptr) throw Error("USE names " + quoted_word(name) + ", which no earlier DEF does");
      parent.nodes.push_back(node);
    } else if (word == "PROTO" || word == "EXTERNPROTO") {
      read_prototype(word == "PROTO", depth);
    } else if (word == "ROUTE") {
      skip(3);
    } else if (word == "UNIT") {
      const std::string_view category = take();
      take();  // the unit's name
      graph_.set_unit(category, parse_number(take()).value_or(0));
    } else if (word == "PROFILE" || word == "COMPONENT" || word == "META" || word == "IMPORT" ||
               word == "EXPORT") {
      skip(word == "META" ? 2 : 1);
      if (take_if("AS")) take();
    } else if (word != "NULL") {
      const std::string_view name = word == "DEF" ? take() : "";
      Node& node = graph_.add_node(word == "DEF" ? take() : word, tokens_.line());
      node.name = name;
      expect("{");
      while (!take_if("}")) read_member(node, depth);
      parent.nodes.push_back(graph_.complete(node));
    }
  }

  // The declarations of a prototype's or a script's fields. Returns false if there is none here.
  bool read_declaration(Node& node, bool has_values, size_t depth) {
    const std::string_view kind = tokens_.peek();
    const bool is_event =
        kind == "eventIn" || kind == "eventOut" || kind == "inputOnly" || kind == "outputOnly";
    if (!is_event && kind != "field" && kind != "exposedField" && kind != "initializeOnly" &&
        kind != "inputOutput")
      return false;
    skip(2);
    Field& field = graph_.field_of(node, take());
    // A script may name itself here, before it is complete.
    if (node.type == "Script" && take_if("USE")) {
      take();
    } else if (is_event ? tokens_.peek() == "IS" : has_values) {
      read_value(field, depth);
    }
    return true;
  }

  void read_prototype(bool has_body, size_t depth) {
    const std::string type(take());
    Node& interface = graph_.add_node("ProtoInterface");
    if (has_body) graph_.begin_prototype();
    expect("[");
    while (read_declaration(interface, has_body, depth)) {
    }
    expect("]");
    Node& body = graph_.add_node("ProtoBody");
    if (!has_body) {
      read_value(graph_.field_of(body, "url"), depth);
      return graph_.add_external_prototype(type);
    }
    expect("{");
    while (!take_if("}")) read_statement(graph_.field_of(body, "children"), depth + 1);
    graph_.end_prototype(type, interface, body);
  }

  void read_member(Node& node, size_t depth) {
    // VRML 1.0 lists a group's children with no field name.
    if (is_at_statement()) return read_statement(graph_.field_of(node, "children"), depth + 1);
    if (!read_declaration(node, true, depth)) read_value(graph_.field_of(node, take()), depth);
  }

  void read_literals(Field& field) {
    while (add_literal(tokens_.peek(), field)) tokens_.take();
  }

  void read_value(Field& field, size_t depth) {
    if (take_if("IS")) {
      field.parameter = take();
    } else if (take_if("[")) {
      for (read_literals(field); !take_if("]"); read_literals(field)) read_item(field, depth);
    } else if (add_literal(tokens_.peek(), field)) {
      tokens_.take();
      read_literals(field);
    } else if (tokens_.peek().starts_with('(')) {
      while (!field.texts.emplace_back(take()).ends_with(')')) {
      }
    } else {
      read_item(field, depth);
    }
  }

  // A node, or a bare word such as VRML 1.0's PER_FACE.
  void read_item(Field& field, size_t depth) {
    if (is_at_statement() || tokens_.peek() == "NULL") return read_statement(field, depth + 1);
    const std::string_view word = take();
    if (!field.numbers.empty() || word.find_first_of("{}[]") == 0)
      throw Error("expected a value, not " + quoted_word(word));
    field.texts.emplace_back(word);
  }

  Tokens tokens_;
  SceneGraph& graph_;
};

}  // namespace

const Node& parse_classic(std::string_view text, SceneGraph& graph) {
  return ClassicParser(text, graph).parse();
}

void parse_attribute(std::string_view text, Field& field) {
  for (Tokens tokens(text); !tokens.peek().empty();) {
    if (!has_decimal_comma(tokens.peek()) && add_literal(tokens.take(), field)) continue;
    // A single string needs no quotes.
    field = {};
    field.texts.emplace_back(text);
    return;
  }
}

}  // namespace rastr::x3d

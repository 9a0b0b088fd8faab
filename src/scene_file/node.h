#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "math/color.h"
#include "math/rect.h"
#include "platform/error.h"
#include "scene_file/document.h"
#include "scene_file/grammar.h"

namespace rastr::scene_format {

// A value that has been checked against its type, or the absence of one. Its parts are checked as they are
// taken. A shorthand or `true` reads as the record that it stands for.
class Node {
 public:
  Node() = default;
  Node(const Document& document, const Json& json, const Type& type);

  explicit operator bool() const { return json_ != nullptr; }
  bool is(Json::Kind kind) const { return json_ != nullptr && json_->is(kind); }
  bool is_off() const { return is(Json::Kind::null) || (is(Json::Kind::boolean) && json_->number() == 0); }
  Origin origin() const { return json_->origin(); }
  bool is_edited() const { return json_ != nullptr && json_->origin().edited; }

  // Of a record. Taking a key marks it as read.
  Node operator[](std::string_view key) const;
  Node need(std::string_view key) const;
  bool has(std::string_view key) const { return json_ != nullptr && json_->find(key) != nullptr; }
  bool has_edited(std::string_view key) const { return has(key) && json_->find(key)->value.origin().edited; }
  // The one of `keys` that the record has.
  std::string_view which_of(Words keys) const;
  // Reports a key that was not read: it "has no effect " + `where`. `decider` is the key whose value selects
  // which others apply. If an edit set it, the file's own keys were written for another value, and are
  // ignored in silence.
  void refuse_unread(std::string_view where, const Node& decider) const;
  void refuse_unread(std::string_view where) const { refuse_unread(where, Node()); }

  // Of a list and of a table. Both are empty when the node is absent or of another kind.
  size_t size() const { return json_ != nullptr ? json_->items().size() : 0; }
  Node at(size_t index) const { return {*document_, json_->items()[index], *type_->item}; }
  std::vector<Node> items() const;
  std::vector<std::pair<std::string_view, Node>> entries() const;

  const std::string& text() const { return json_->text(); }
  double number() const;
  size_t word_index() const;
  Color color() const;
  Rect rect() const;
  DMat4 matrix() const;
  DVec3 direction() const;  // not zero, and safe to square
  DVec4 plane() const;

  // A vector whose list is shorter is filled with zeros.
  template <class T>
  T as() const {
    if constexpr (std::is_enum_v<T>) {
      return static_cast<T>(word_index());
    } else if constexpr (std::is_arithmetic_v<T>) {
      return static_cast<T>(number());
    } else if constexpr (std::is_same_v<T, std::string>) {
      return text();
    } else if constexpr (std::is_same_v<T, Color>) {
      return color();
    } else if constexpr (std::is_same_v<T, Rect>) {
      return rect();
    } else {
      T vector(0);
      for (int i = 0; i < T::length() && i < static_cast<int>(size()); ++i) vector[i] = at(i).number();
      return vector;
    }
  }

  // Each leaves `field` as it is when the key is absent.
  template <class T>
  void read(std::string_view key, T& field) const {
    if (const Node value = (*this)[key]) field = value.as<T>();
  }
  template <class T>
  void read(std::string_view key, std::optional<T>& field) const {
    read(key, field, [](const Node& value) { return value.as<T>(); });
  }
  template <class T, class Read>
  void read(std::string_view key, std::optional<T>& field, const Read& read_value) const {
    if (const Node value = (*this)[key]) field = value.is_off() ? std::optional<T>() : read_value(value);
  }

  Place place() const { return document_->error(*json_, json_->origin(), "").place(); }
  [[noreturn]] void fail(const std::string& cause) const { document_->fail(*json_, json_->origin(), cause); }

  // Runs `work`, and puts this place in front of any Error.
  template <class Work>
  auto locate(const Work& work) const {
    try {
      return work();
    } catch (const Error& error) {
      fail(error.what());
    }
  }

 private:
  const Document* document_ = nullptr;
  const Json* json_ = nullptr;
  const Type* type_ = nullptr;
};

}  // namespace rastr::scene_format

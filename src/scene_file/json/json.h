#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rastr::scene_format {

// Where a key or value was written.
struct Origin {
  uint32_t at = 0;  // a byte offset in the file, or the number of an edit
  bool edited = false;
};

struct Member;

// A JSON value that knows where it came from. A number is kept small, since an inline mesh has millions.
class Json {
 public:
  enum class Kind : uint8_t { null, boolean, number, string, array, object };

  Json();
  Json(Kind kind, Origin origin, double number = 0);
  Json(std::string text, Origin origin);
  Json(const Json& other);
  Json(Json&& other) noexcept;
  Json& operator=(const Json& other);
  Json& operator=(Json&& other) noexcept;
  ~Json();

  // For building a document in code, as in Json::object({{"width", 256}, {"type", "point"}}).
  Json(bool flag) : Json(Kind::boolean, {}, flag ? 1 : 0) {}
  Json(int number) : Json(Kind::number, {}, number) {}
  Json(double number) : Json(Kind::number, {}, number) {}
  Json(const char* text) : Json(std::string(text)) {}
  Json(std::string text) : Json(std::move(text), {}) {}
  static Json array(std::vector<Json> items);
  static Json object(std::initializer_list<std::pair<std::string_view, Json>> members = {});
  // Appends a member to an object, or an item to an array, which has no use for the key.
  Json& add(std::string_view key, Json value, Origin key_origin = {});

  Kind kind() const { return kind_; }
  bool is(Kind kind) const { return kind_ == kind; }
  bool is_container() const { return is(Kind::array) || is(Kind::object); }
  Origin origin() const { return origin_; }

  // Each is zero or empty for another kind. A boolean is the number 0 or 1.
  double number() const { return number_; }
  const std::string& text() const;
  const std::vector<Json>& items() const;
  const std::vector<Member>& members() const;
  const Member* find(std::string_view key) const;

  // The positions of the first two members with this key, or items with this "name". A long container builds
  // an index, so threads must not call this on the same value at once.
  std::vector<size_t> children_named(std::string_view name) const;

  // These two and add() keep that index. A child may be changed until the next call on its container.
  Json& mutable_child(size_t position);
  void erase_child(size_t position);
  // These discard it.
  std::vector<Json>& mutable_items();
  std::vector<Member>& mutable_members();

  bool same_value(const Json& other) const;

 private:
  struct Contents;
  const Contents& contents() const;

  std::unique_ptr<Contents> contents_;
  double number_ = 0;
  Origin origin_;
  Kind kind_ = Kind::null;
};

struct Member {
  std::string key;
  Origin origin;
  Json value;
  mutable bool read = false;  // so that a key which was never read can be reported
};

// The text of an object's "name"; empty if it has none.
const std::string& name_of_object(const Json& object);

// "/key", with the escapes of RFC 6901.
std::string pointer_step(std::string_view key);

// Laid out for people to read. Every number reads back the same.
std::string print_json(const Json& json);

}  // namespace rastr::scene_format

// tinygltf reads a wrong type as a default, recurses into `extras` without bound, copies every buffer and
// refuses compressed files. So it is given only what has passed the schema, and no buffer or image.

#include "formats/gltf/document.h"

#include <algorithm>
#include <climits>
#include <cmath>
#include <nlohmann/json.hpp>

#include "formats/gltf/glb.h"
#include "formats/gltf/schema.h"
#include "formats/text/text.h"

namespace rastr::gltf {
namespace {

using Json = nlohmann::json;

[[noreturn]] void refuse_json(std::string_view text, size_t offset, std::string_view message) {
  const std::string_view before = text.substr(0, offset);
  const Place place{.line = 1 + static_cast<size_t>(std::count(before.begin(), before.end(), '\n')),
                    .column = before.size() - (before.rfind('\n') + 1)};
  if (offset > text.size()) throw Error(place, "the file is cut off: its JSON ends too soon");
  // Leave out the library's own account of the place, and its quotation, which can be megabytes long.
  message = message.substr(0, message.find("; last read"));
  if (const size_t dash = message.find(" - "); dash != std::string_view::npos)
    message.remove_prefix(dash + 3);
  throw Error(place, "not valid JSON: " + std::string(message));
}

Json parse_json(std::string_view text) {
  try {
    return Json::parse(text.data(), text.data() + text.size());
  } catch (const Json::parse_error& error) {
    if (const std::string recoded = to_utf8(text); recoded != text) return parse_json(recoded);
    refuse_json(text, error.byte, error.what());
  } catch (const Json::out_of_range&) {
    throw Error("not valid JSON: a number is too large");
  }
}

void require_version_2(const Json& root) {
  if (!root.contains("asset") || !root["asset"].contains("version")) {
    throw Error("not glTF 2: there is no /asset/version");
  }
  const Json& version = root["asset"]["version"];
  if (version.is_structured()) throw Error({.key = "/asset/version"}, "must be a string");
  const std::string text = version.is_string() ? version.get<std::string>() : version.dump();
  if (text != "2" && !text.starts_with("2.")) refuse_version(text);
}

void require_type(bool holds, std::string_view type) {
  if (!holds) throw Error("must be " + std::string(type));
}

// Some exporters write 3.0, which tinygltf would not see.
void conform_integer(Json& value, uint32_t most) {
  const double number = value.is_number() ? value.get<double>() : -1;
  if (number < 0 || number > most || number != std::floor(number)) {
    throw Error("must be a whole number from 0 to " + std::to_string(most));
  }
  value = static_cast<uint64_t>(number);
}

[[noreturn]] void rethrow_under(const std::string& key, const Error& error) {
  throw Error({.key = "/" + key + error.place().key}, error.cause());
}

void conform_field(Json& value, const schema::Field& field);

// Removes the members that are null or unknown, so the recursion is no deeper than the schema.
void conform_members(Json& object, const schema::Field& parent) {
  static constexpr schema::Field map_value{"", schema::Kind::index};
  require_type(object.is_object(), "an object");
  for (auto member = object.begin(); member != object.end();) {
    const schema::Field* field = parent.kind == schema::Kind::index_map
                                     ? &map_value
                                     : schema::find_field(parent.members, member.key());
    if (field == nullptr || member->is_null()) {
      member = object.erase(member);
      continue;
    }
    try {
      conform_field(*member, *field);
    } catch (const Error& error) {
      rethrow_under(member.key(), error);
    }
    ++member;
  }
}

void conform_value(Json& value, const schema::Field& field) {
  switch (field.kind) {
    case schema::Kind::index:
      return conform_integer(value, INT_MAX);
    case schema::Kind::size:
      return conform_integer(value, UINT32_MAX);
    case schema::Kind::number:
      require_type(value.is_number(), "a number");
      value = value.get<double>();
      return;
    case schema::Kind::text:
      return require_type(value.is_string(), "a string");
    case schema::Kind::flag:
      return require_type(value.is_boolean(), "true or false");
    case schema::Kind::object:
    case schema::Kind::index_map:
      return conform_members(value, field);
  }
}

void conform_field(Json& value, const schema::Field& field) {
  if (field.length == schema::single) return conform_value(value, field);
  require_type(value.is_array(), "an array");
  if (field.length != schema::list && value.size() != static_cast<size_t>(field.length)) {
    throw Error("must hold " + std::to_string(field.length) + " numbers");
  }
  for (size_t index = 0; index < value.size(); ++index) {
    try {
      conform_value(value[index], field);
    } catch (const Error& error) {
      rethrow_under(std::to_string(index), error);
    }
  }
}

std::vector<Resource> take_resources(Json& root, const char* list) {
  std::vector<Resource> resources;
  for (Json& item : root[list]) {
    Resource& resource = resources.emplace_back();
    if (item.contains("uri")) resource.uri = std::move(item["uri"].get_ref<std::string&>());
    resource.buffer_view = item.value("bufferView", -1);
    resource.byte_length = item.value("byteLength", size_t{0});
  }
  root.erase(list);
  return resources;
}

// tinygltf refuses an index accessor that has no buffer view, as Draco's have not.
void move_indices_to_attributes(Json& root) {
  for (Json& mesh : root["meshes"]) {
    for (Json& primitive : mesh["primitives"]) {
      if (!primitive.contains("attributes")) primitive["attributes"] = Json::object();
      if (primitive.contains("indices")) primitive["attributes"][indices_attribute] = primitive["indices"];
      primitive.erase("indices");
    }
  }
}

}  // namespace

Document parse_document(std::string_view json) {
  std::string storage;
  Json root = parse_json(decode_text(json, storage));
  require_version_2(root);
  conform_members(root, schema::object_of("", schema::root));

  Document document;
  document.buffers = take_resources(root, "buffers");
  document.images = take_resources(root, "images");
  move_indices_to_attributes(root);

  const std::string text = root.dump();
  root.clear();
  if (text.size() > UINT_MAX) throw Error("the JSON is over 4 GiB");
  std::string problems;
  std::string remarks;
  if (!tinygltf::TinyGLTF().LoadASCIIFromString(&document.model, &problems, &remarks, text.data(),
                                                static_cast<unsigned>(text.size()), "",
                                                tinygltf::NO_REQUIRE)) {
    while (problems.ends_with('\n')) problems.pop_back();
    throw Error("not valid glTF: " + problems.substr(problems.rfind('\n') + 1, 200));
  }
  return document;
}

Place place_of(std::string_view list, size_t index) {
  return {.key = "/" + std::string(list) + "/" + std::to_string(index)};
}

Extension::Extension(const tinygltf::ExtensionMap& extensions, const std::string& name) {
  const auto found = extensions.find(name);
  value_ = found == extensions.end() ? nullptr : &found->second;
}

Extension Extension::operator[](const std::string& key) const {
  return Extension(*this && value_->Has(key) ? &value_->Get(key) : nullptr);
}

Extension Extension::operator[](int index) const {
  return Extension(*this && static_cast<size_t>(index) < value_->ArrayLen() ? &value_->Get(index) : nullptr);
}

}  // namespace rastr::gltf

#include <algorithm>
#include <utility>

#include "math/color_text.h"
#include "scene_file/json/parse.h"
#include "scene_file/read/top_level.h"
#include "scene_file/scene_file.h"

namespace rastr::scene_format {
namespace {

Json boolean_schema(Booleans booleans) {
  Json schema = Json::object({{"type", "boolean"}});
  if (booleans == Booleans::only_false) schema.add("const", false);
  return schema;
}

Json number_schema(const Range& range) {
  Json schema = Json::object({{"type", range.step == 0 ? "number" : "integer"}});
  if (range.min != -largest_number) schema.add(range.open ? "exclusiveMinimum" : "minimum", range.min);
  if (range.max != largest_number) schema.add(range.open ? "exclusiveMaximum" : "maximum", range.max);
  if (range.step > 1) schema.add("multipleOf", range.step);
  return schema;
}

Json text_schema(const Type& type) {
  Json schema = Json::object({{"type", "string"}});
  if (type.text == Text::hex_color) schema.add("pattern", "^#([0-9a-fA-F]{2}){3,4}$");
  if (type.text == Text::word) {
    Json& words = schema.add("enum", Json::array({}));
    for (const std::string_view word : type.words) words.add("", std::string(word));
  }
  return schema;
}

// The forms of a colour beside "#rrggbb" and "#rrggbbaa".
Json short_color_schema() {
  std::string pattern = "^(#?[0-9a-fA-F]{3,4}|([0-9a-fA-F]{2}){3,4}";
  for (const NamedColor& color : named_colors()) pattern.append("|").append(color.name);
  return Json::object({{"type", "string"}, {"pattern", pattern + ")$"}});
}

class SchemaWriter {
 public:
  Json write(const Record& top_level) {
    Json schema =
        Json::object({{"$schema", "https://json-schema.org/draft/2020-12/schema"}, {"title", "rastr scene"}});
    put_record(schema, top_level);
    Json& definitions = schema.add("$defs", Json::object());
    for (size_t i = 0; i < records_.size(); ++i) {  // NOLINT(modernize-loop-convert): the list grows
      put_record(definitions.add(records_[i]->name, Json::object()), *records_[i]);
    }
    return schema;
  }

 private:
  void put_record(Json& schema, const Record& record) {
    schema.add("type", "object");
    Json& properties = schema.add("properties", Json::object());
    for (const std::span<const Key> group : record.key_groups()) {
      for (const Key& key : group) {
        Json& property = properties.add(key.name, type_schema(key.type));
        property.add("description", std::string(key.about));
        if (!key.fallback.empty()) property.add("default", parse_json(key.fallback, Limits().nesting));
      }
    }
    schema.add("additionalProperties", false);
  }

  Json list_schema(const Type& type) {
    Json schema = Json::object({{"type", "array"}, {"items", type_schema(*type.item)}});
    if (type.min != 0) schema.add("minItems", static_cast<double>(type.min));
    if (type.max != any_length) schema.add("maxItems", static_cast<double>(type.max));
    return schema;
  }

  Json table_schema(const Type& entry) {
    return Json::object({{"type", "object"}, {"additionalProperties", type_schema(entry)}});
  }

  Json reference_to(const Record& record) {
    if (std::ranges::find(records_, &record) == records_.end()) records_.push_back(&record);
    return Json::object({{"$ref", "#/$defs/" + std::string(record.name)}});
  }

  Json type_schema(const Type& type) {
    std::vector<Json> forms;
    if (type.booleans != Booleans::none) forms.push_back(boolean_schema(type.booleans));
    if (type.numeric) forms.push_back(number_schema(type.range));
    if (type.text != Text::none) forms.push_back(text_schema(type));
    if (type.text == Text::hex_color) forms.push_back(short_color_schema());
    if (type.item != nullptr) forms.push_back(list_schema(type));
    if (type.entry != nullptr) forms.push_back(table_schema(*type.entry));
    if (type.record != nullptr) forms.push_back(reference_to(*type.record));
    if (forms.empty()) return Json::object();  // any value
    if (forms.size() == 1) return std::move(forms[0]);
    return Json::object({{"anyOf", Json::array(std::move(forms))}});
  }

  std::vector<const Record*> records_;  // in the order met
};

}  // namespace
}  // namespace rastr::scene_format

std::string rastr::scene_schema() {
  return print_json(scene_format::SchemaWriter().write(*scene_format::scene_type.record)) + "\n";
}

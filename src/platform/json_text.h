#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "platform/escape.h"
#include "platform/strings.h"

namespace rastr {

// Writes a JSON object on one line, with its keys in the order given.
class JsonObject {
 public:
  // `json` is a value that is JSON already.
  JsonObject& add(std::string_view key, const std::string& json) {
    members_.push_back(quote_json(key) + ": " + json);
    return *this;
  }
  JsonObject& add_count(std::string_view key, uint64_t count) { return add(key, std::to_string(count)); }
  // Empty text is null.
  JsonObject& add_text(std::string_view key, std::string_view text) {
    return add(key, text.empty() ? "null" : quote_json(text));
  }
  JsonObject& add_texts(std::string_view key, std::vector<std::string> texts) {
    for (std::string& text : texts) text = quote_json(text);
    return add(key, "[" + join(texts, ", ") + "]");
  }

  std::string json() const { return "{" + join(members_, ", ") + "}"; }

 private:
  std::vector<std::string> members_;
};

}  // namespace rastr

#include "formats/import/settings.h"

#include <utility>

#include "platform/error.h"
#include "platform/strings.h"

namespace rastr {
namespace {

ImportSettings process_settings;

std::vector<std::string> command_words(std::string_view command) {
  std::vector<std::string> words;
  bool in_word = false;
  char quote = 0;
  for (size_t at = 0; at < command.size(); ++at) {
    const char letter = command[at];
    if (quote == 0 && (letter == ' ' || letter == '\t' || letter == '\n')) {
      in_word = false;
      continue;
    }
    if (!std::exchange(in_word, true)) words.emplace_back();
    const bool escapes =
        letter == '\\' && at + 1 < command.size() &&
        (quote == 0 || (quote == '"' && (command[at + 1] == '"' || command[at + 1] == '\\')));
    if (escapes) {
      words.back() += command[++at];
    } else if (quote == 0 ? letter == '"' || letter == '\'' : letter == quote) {
      quote = quote == 0 ? letter : '\0';
    } else {
      words.back() += letter;
    }
  }
  if (quote != 0) throw Error("a command whose quotes are closed");
  return words;
}

}  // namespace

void set_import_settings(ImportSettings settings) {
  process_settings = std::move(settings);
}

const ImportSettings& import_settings() {
  return process_settings;
}

Converter parse_converter(std::string_view text) {
  const size_t equals = text.find('=');
  std::string_view extension = text.substr(0, equals);
  if (extension.starts_with('.')) extension.remove_prefix(1);
  if (equals != std::string_view::npos && !extension.empty() &&
      extension.find_first_of("/ *,") == std::string_view::npos) {
    Converter converter{"." + to_lower(std::string(extension)), command_words(text.substr(equals + 1))};
    if (!converter.words.empty() && !converter.words[0].empty()) return converter;
  }
  throw Error("EXT=COMMAND, such as 'scad=openscad -o {out}.stl {in}'");
}

const Converter* converter_for(std::string_view path) {
  const Converter* found = nullptr;
  for (const Converter& converter : import_settings().converters) {
    if (to_lower(std::string(path)).ends_with(converter.extension)) found = &converter;
  }
  return found;
}

}  // namespace rastr

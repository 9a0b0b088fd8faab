// The only file that includes CLI11, which is slow to compile.

#include "cli/command.h"

#define CLI11_HAS_FILESYSTEM 0
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <set>

#include "scene_file/json/syntax_error.h"
#include "scene_file/nearest.h"
#include "scene_file/type_check.h"

namespace rastr {
namespace {

const CLI::Option* declare(CLI::App& app, const Flag& flag) {
  const std::string names =
      std::string(flag.name) + (flag.short_name.empty() ? "" : ",") + std::string(flag.short_name);
  if (flag.value.empty()) return app.add_flag(names)->disable_flag_override();
  return app.add_option(names)->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
}

[[noreturn]] void reject_flag(const std::string& name, std::vector<std::string_view> known) {
  std::erase_if(known, [&](std::string_view flag) { return !scene_format::is_close(name, flag); });
  std::string cause = "unknown flag " + scene_format::excerpt(name);
  const std::string_view nearest = scene_format::nearest_spelling(name, known);
  if (!nearest.empty()) known = {nearest};
  if (!known.empty()) cause += "; did you mean " + scene_format::list_words(known) + "?";
  throw UsageError(cause);
}

// CLI11 would split an operand such as "[a,b]", so it is left to hand back all that is not a known flag.
std::vector<std::string> take_operands(const CLI::App& app, const std::vector<std::string_view>& flag_names) {
  std::vector<std::string> operands;
  bool flags_ended = false;
  for (const std::string& word : app.remaining()) {
    if (flags_ended || word == "-" || !word.starts_with('-')) {
      operands.push_back(word);
    } else if (word == "--") {
      flags_ended = true;
    } else {
      reject_flag(word.substr(0, word.find('=')), flag_names);
    }
  }
  return operands;
}

void check_operand_count(const Command& command, const std::vector<std::string>& operands) {
  if (operands.size() < command.min_operands)
    throw UsageError("too few arguments: expected " + std::string(command.usage));
  if (operands.size() > command.max_operands)
    throw UsageError("one argument too many: '" + operands[command.max_operands] + "'");
}

}  // namespace

Arguments parse_arguments(const Command& command, const std::vector<std::string>& words) {
  Arguments arguments;
  CLI::App app;
  app.set_help_flag();
  app.allow_extras();

  // CLI11 takes quadratic time to register options, so only those on the command line are registered.
  std::set<std::string_view> mentioned;
  for (const std::string_view word : words) {
    if (word.starts_with('-')) mentioned.insert(word.substr(0, word.find('=')));
  }
  std::vector<std::string_view> flag_names;
  std::vector<std::pair<std::string_view, const CLI::Option*>> options;
  const auto offer = [&](const Flag& flag) {
    flag_names.push_back(flag.name);
    // Short flags can be run together, as in -qj2.
    if (!flag.short_name.empty() || mentioned.contains(flag.name))
      options.emplace_back(flag.name, declare(app, flag));
  };
  offer({.name = "--help", .value = "", .help = "", .short_name = "-h"});
  for (const FlagGroup& group : command.groups) std::for_each(group.flags.begin(), group.flags.end(), offer);

  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::ParseError& error) {
    const std::string cause = error.what();
    if (cause.ends_with("missing")) throw UsageError(words.back() + " needs a value");
    if (cause.ends_with("flag override"))
      throw UsageError("--" + cause.substr(0, cause.find(' ')) + " takes no value");
    throw UsageError(cause);
  }
  for (const auto& [name, option] : options) {
    if (option->count() > 0) arguments.values.emplace(name, option->results());
  }
  arguments.operands = take_operands(app, flag_names);
  if (!arguments.has("--help")) check_operand_count(command, arguments.operands);
  return arguments;
}

}  // namespace rastr

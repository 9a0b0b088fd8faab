#include "cli/commands.h"

#include <array>
#include <new>

#include "cli/command.h"
#include "cli/help.h"
#include "platform/console.h"
#include "platform/file_status.h"
#include "platform/strings.h"
#include "platform/version.h"
#include "scene_file/nearest.h"

namespace rastr {
namespace {

const CommandEntry& find_command(const std::string& name) {
  for (const CommandEntry& entry : all_commands()) {
    if (entry.name == name) return entry;
  }
  if (file_status(name).kind == FileKind::regular) {
    throw UsageError("a command must come first, as in 'rastr render " + name + "'");
  }
  throw UsageError(scene_format::unknown_word("command", name, names_in(all_commands())));
}

// `help_line` is kept up to date with the best place to send a user who has made a mistake.
ExitStatus dispatch(std::vector<std::string> words, std::string& help_line) {
  if (words.empty()) throw UsageError("a command is needed, such as 'rastr render scene.json -o out.png'");
  if (words[0] == "--version" || words[0] == "-V") {
    print(name_and_version() + "\n");
    return ExitStatus::done;
  }
  if (words[0] == "--help" || words[0] == "-h" || words[0] == "help") {
    print(words.size() == 1 ? program_help() : command_help(find_command(words[1])));
    return ExitStatus::done;
  }
  const CommandEntry& entry = find_command(words[0]);
  help_line = "rastr " + words[0] + " --help";
  words.erase(words.begin());
  const Command command = entry.describe();
  const Arguments arguments = parse_arguments(command, words);
  if (!arguments.has("--help")) return command.run(arguments);
  print(command_help(entry));
  return ExitStatus::done;
}

}  // namespace

std::span<const CommandEntry> all_commands() {
  static constexpr std::array entries{
      CommandEntry{"render", "draw scenes or bare models as images", render_command},
      CommandEntry{"thumb", "make thumbnails of models, scenes or folders", thumb_command},
      CommandEntry{"check", "compare pictures of scenes and models with stored images", check_command},
      CommandEntry{"diff", "compare two models, scenes or images, or a git revision", diff_command},
      CommandEntry{"info", "say what a model or scene holds", info_command},
      CommandEntry{"init", "write a commented starter scene", init_command},
      CommandEntry{"schema", "print the scene format's JSON Schema", schema_command},
      CommandEntry{"completion", "print a shell's completion script", completion_command},
      CommandEntry{"manual", "print the manual page", manual_command},
  };
  return entries;
}

ExitStatus run_program(const std::vector<std::string>& words) {
  std::string help_line = "rastr --help";
  try {
    return dispatch(words, help_line);
  } catch (const UsageError& error) {
    print_error(error.what());
    print_error("see '" + help_line + "'");
    return ExitStatus::usage;
  } catch (const std::bad_alloc&) {
    print_error("out of memory");
  } catch (const std::exception& error) {
    print_error(error.what());
  }
  return ExitStatus::failed;
}

}  // namespace rastr

#include "cli/help.h"

#include "platform/strings.h"

namespace rastr {
namespace {

// Continues `line`, and indents further lines by its length.
std::string wrap(std::string line, std::string_view text) {
  constexpr size_t columns = 80;
  const size_t indent = line.size();
  std::string lines;
  for (const std::string& word : split(text, ' ')) {
    if (line.size() > indent && line.size() + 1 + word.size() > columns) {
      lines += line + "\n";
      line.assign(indent, ' ');
    }
    line += (line.size() > indent ? " " : "") + word;
  }
  return lines + line + "\n";
}

std::string paragraphs(std::string_view text) {
  std::string lines;
  for (const std::string& paragraph : split(text, '\n')) lines += "\n" + wrap("", paragraph);
  return lines;
}

std::string section(std::string_view title, const std::vector<Definition>& definitions, size_t indent) {
  std::string text = "\n" + std::string(title) + ":\n";
  for (const auto& [term, meaning] : definitions) {
    std::string start = "  " + term;
    if (start.size() + 2 > indent) {
      text += start + "\n";
      start.clear();
    }
    start.resize(indent, ' ');
    text += wrap(start, meaning);
  }
  return text;
}

std::string examples_section(const std::vector<Example>& examples) {
  std::string text = examples.empty() ? "" : "\nExamples:\n";
  for (const auto& [purpose, line] : examples)
    text += "  # " + std::string(purpose) + "\n  " + std::string(line) + "\n";
  return text;
}

}  // namespace

std::string program_description() {
  return "rastr draws a JSON scene, or a bare model with no scene, on the CPU. It reads OBJ, STL, glTF, 3MF, "
         "STEP, FBX and other formats, also inside a .gz or .zip file. The same input gives the same bytes "
         "on every machine, with any number of threads.\n"
         "'-' is standard input or output. Messages go to standard error, and success is silent. An output "
         "file is written completely or not at all, and never overwrites an input.";
}

std::vector<Example> program_examples() {
  return {{"Start a scene, and draw it", "rastr init scene.json && rastr render scene.json -o out.png"},
          {"Draw a model with no scene", "rastr render model.obj -o out.png"},
          {"Make thumbnails of a folder", "rastr thumb models/ -o thumbs/"},
          {"Compare scenes with stored images", "rastr check scenes/ --golden golden/"}};
}

std::vector<Definition> exit_status_definitions() {
  return {{"0", "done; warnings may have been printed"},
          {"1", "check or diff: images or models differ, or a golden image is missing"},
          {"2", "the command line is wrong"},
          {"3",
           "an input could not be read or rendered, or an output could not be written; the other inputs were "
           "still processed"}};
}

std::vector<Definition> flag_definitions(const FlagGroup& group) {
  std::vector<Definition> definitions;
  for (const Flag& flag : group.flags) {
    std::string term = flag.short_name.empty() ? "" : std::string(flag.short_name) + ", ";
    term.append(flag.name).append(flag.value.empty() ? "" : " ").append(flag.value);
    definitions.push_back({term, flag.help});
  }
  return definitions;
}

std::string program_help() {
  std::vector<Definition> commands;
  for (const CommandEntry& entry : all_commands())
    commands.push_back({std::string(entry.name), std::string(entry.summary)});
  return "rastr - " + std::string(program_summary) + "\n\nUsage: rastr COMMAND [ARGUMENTS]\n" +
         "       rastr COMMAND --help\n       rastr --version\n" + paragraphs(program_description()) +
         section("Commands", commands, 14) + examples_section(program_examples()) +
         section("Exit status", exit_status_definitions(), 5);
}

std::string command_help(const CommandEntry& entry) {
  const Command command = entry.describe();
  std::string text = "Usage: rastr " + std::string(entry.name) + (command.usage.empty() ? "" : " ") +
                     std::string(command.usage) + "\n";
  text += paragraphs(command.description) + examples_section(command.examples);
  for (const FlagGroup& group : command.groups) text += section(group.title, flag_definitions(group), 26);
  return text;
}

}  // namespace rastr

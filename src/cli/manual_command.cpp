#include <map>

#include "cli/help.h"
#include "platform/console.h"
#include "platform/strings.h"
#include "platform/version.h"

namespace rastr {
namespace {

// One line of text. The \& keeps a leading dot from making it a request.
std::string roff(std::string_view text) {
  const std::string plain =
      replace_all(replace_all(replace_all(text, "\\", "\\e"), "-", "\\-"), "'", "\\(aq");
  return "\\&" + plain + "\n";
}

std::string roff_paragraphs(std::string_view text) {
  std::string lines;
  for (const std::string& paragraph : split(text, '\n'))
    lines += (lines.empty() ? "" : ".PP\n") + roff(paragraph);
  return lines;
}

std::string roff_definitions(const std::vector<Definition>& definitions) {
  std::string text;
  for (const auto& [term, meaning] : definitions) text += ".TP\n.B\n" + roff(term) + roff(meaning);
  return text;
}

std::string roff_examples(const std::vector<Example>& examples) {
  std::string text;
  for (const auto& [purpose, line] : examples)
    text += ".PP\n" + roff(std::string(purpose) + ":") + ".RS\n.EX\n" + roff(line) + ".EE\n.RE\n";
  return text;
}

// A group of flags that commands share is spelled out once, under the first of them.
std::string roff_commands() {
  std::string text;
  std::map<std::string, std::string_view> first_users;
  for (const CommandEntry& entry : all_commands()) {
    const Command command = entry.describe();
    text += ".SS\n" + roff("rastr " + std::string(entry.name) + " " + std::string(command.usage));
    text += roff_paragraphs(command.description) + roff_examples(command.examples);
    for (const FlagGroup& group : command.groups) {
      const std::string flags = roff_definitions(flag_definitions(group));
      const auto [user, is_first] = first_users.emplace(flags, entry.name);
      text += ".PP\n.I\n" + roff(std::string(group.title) + ":");
      text += is_first ? flags : roff("as for " + std::string(user->second) + ".");
    }
  }
  return text;
}

ExitStatus print_manual(const Arguments& /*arguments*/) {
  print(".TH RASTR 1 \"\" \"" + name_and_version() + "\" \"User Commands\"\n.nh\n.ad l\n" +
        ".SH NAME\nrastr \\- " + std::string(program_summary) + "\n" +
        ".SH SYNOPSIS\n.B rastr\n.I COMMAND\n.RI [ ARGUMENTS ]\n" + ".SH DESCRIPTION\n" +
        roff_paragraphs(program_description()) + roff_examples(program_examples()) + ".SH COMMANDS\n" +
        roff_commands() + ".SH EXIT STATUS\n" + roff_definitions(exit_status_definitions()));
  return ExitStatus::done;
}

}  // namespace

Command manual_command() {
  return {.usage = "",
          .description = "Prints the manual page, in roff.",
          .examples = {{"Read it without installing it", "rastr manual | man -l -"}},
          .run = print_manual};
}

}  // namespace rastr

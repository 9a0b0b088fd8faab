#include <algorithm>

#include "cli/commands.h"
#include "platform/console.h"
#include "platform/escape.h"
#include "platform/strings.h"

namespace rastr {
namespace {

std::vector<Flag> flags_of(const Command& command) {
  std::vector<Flag> flags{{"--help", "", "show the help"}};
  for (const FlagGroup& group : command.groups)
    flags.insert(flags.end(), group.flags.begin(), group.flags.end());
  return flags;
}

std::vector<std::string_view> spellings(const Flag& flag) {
  if (flag.short_name.empty()) return {flag.name};
  return {flag.name, flag.short_name};
}

bool takes_file(const Flag& flag) {
  return flag.value == "FILE" || flag.value == "PATH";
}

std::string bash_words(const std::vector<std::string_view>& words) {
  return "_rastr_offer -W '" + join(words, " ") + "'";
}

std::string bash_case(const CommandEntry& entry) {
  const Command command = entry.describe();
  std::string text = "    " + std::string(entry.name) + ")\n      case $previous in\n";
  for (const Flag& flag : flags_of(command)) {
    if (flag.value.empty()) continue;
    const std::string offer = takes_file(flag)      ? "_rastr_offer -f"
                              : flag.value == "DIR" ? "_rastr_offer -d"
                                                    : bash_words(flag.words);
    text += "        " + join(spellings(flag), " | ") + ") " + offer + " ;;\n";
  }
  const bool takes_paths = command.max_operands > 0 && command.operand_words.empty();
  const std::string operands = takes_paths ? "_rastr_offer -f" : bash_words(command.operand_words);
  return text + "        *) if [[ $current == -* ]]; then " + bash_words(names_in(flags_of(command))) +
         "; else " + operands + "; fi ;;\n      esac ;;\n";
}

std::string bash_script() {
  std::string cases;
  for (const CommandEntry& entry : all_commands()) cases += bash_case(entry);
  std::vector<std::string_view> names = names_in(all_commands());
  names.insert(names.end(), {"--help", "--version"});
  return R"sh(# bash completion for rastr
_rastr_offer() {
  [[ $1 == -W ]] || compopt -o filenames 2>/dev/null
  mapfile -t COMPREPLY < <(compgen "$@" -- "$current")
}
_rastr() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
  if [[ $current == = ]]; then current=; elif [[ $previous == = ]]; then previous=${COMP_WORDS[COMP_CWORD - 2]}; fi
  if ((COMP_CWORD == 1)); then
    )sh" +
         bash_words(names) + "\n    return\n  fi\n  case ${COMP_WORDS[1]} in\n" + cases +
         "  esac\n}\ncomplete -F _rastr rastr\n";
}

// The help up to its first stop, with the characters that _arguments reads escaped.
std::string zsh_hint(std::string_view help) {
  return backslashed(help.substr(0, std::min({help.find(". "), help.find("; "), help.find(": ")})), "[]:");
}

std::string zsh_case(const CommandEntry& entry) {
  const Command command = entry.describe();
  std::vector<std::string> specs;
  for (const Flag& flag : flags_of(command)) {
    const std::string words = flag.words.empty() ? " " : "(" + join(flag.words, " ") + ")";
    const std::string action = takes_file(flag) ? "_files" : flag.value == "DIR" ? "_files -/" : words;
    const std::string value = flag.value.empty() ? "" : ":" + zsh_hint(flag.value) + ":" + action;
    for (const std::string_view name : spellings(flag)) {
      const char* joint = flag.value.empty() ? "" : name == flag.name ? "=" : "+";
      specs.push_back(quote_shell("*" + std::string(name) + joint + "[" + zsh_hint(flag.help) + "]" + value));
    }
  }
  if (!command.operand_words.empty()) {
    specs.push_back("':word:(" + join(command.operand_words, " ") + ")'");
  } else if (command.max_operands > 0) {
    specs.emplace_back("'*:file:_files'");
  }
  return "  " + std::string(entry.name) + ")\n    _arguments -S \\\n      " + join(specs, " \\\n      ") +
         " ;;\n";
}

std::string zsh_script() {
  std::string commands;
  std::string cases;
  for (const CommandEntry& entry : all_commands()) {
    commands += "    " + quote_shell(std::string(entry.name) + ":" + std::string(entry.summary)) + "\n";
    cases += zsh_case(entry);
  }
  return "#compdef rastr\nif ((CURRENT == 2)); then\n  local -a rastr_commands=(\n" + commands +
         "  )\n  _describe command rastr_commands\n  return\nfi\nshift words\n((CURRENT--))\ncase $words[1] "
         "in\n" +
         cases + "esac\n";
}

ExitStatus print_completion(const Arguments& arguments) {
  const std::string& shell = arguments.operands[0];
  if (shell != "bash" && shell != "zsh") reject_value("completion", "bash or zsh", shell);
  print(shell == "bash" ? bash_script() : zsh_script());
  return ExitStatus::done;
}

}  // namespace

Command completion_command() {
  return {
      .usage = "bash|zsh",
      .description = "Prints the script with which a shell completes commands, flags and values.",
      .min_operands = 1,
      .max_operands = 1,
      .examples = {{"Turn it on in this bash", "source <(rastr completion bash)"},
                   {"Install it for zsh, in a folder of $fpath", "rastr completion zsh > ~/.zfunc/_rastr"}},
      .run = print_completion,
      .operand_words = {"bash", "zsh"}};
}

}  // namespace rastr

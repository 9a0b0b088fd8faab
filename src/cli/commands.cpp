#include "cli/commands.h"

#include <array>

namespace rastr {

std::span<const CommandEntry> all_commands() {
  static constexpr std::array entries{
      CommandEntry{"render", "draw scenes or bare models as images", render_command},
      CommandEntry{"thumb", "make thumbnails of models, scenes or folders", thumb_command},
      CommandEntry{"check", "compare scenes' pictures with stored images", check_command},
      CommandEntry{"diff", "compare two images", diff_command},
      CommandEntry{"info", "say what a model or scene holds", info_command},
      CommandEntry{"init", "write a commented starter scene", init_command},
      CommandEntry{"schema", "print the scene format's JSON Schema", schema_command},
      CommandEntry{"completion", "print a shell's completion script", completion_command},
      CommandEntry{"manual", "print the manual page", manual_command},
  };
  return entries;
}

}  // namespace rastr

#include "cli/commands.h"
#include "platform/console.h"
#include "scene_file/scene_file.h"

namespace rastr {
namespace {

ExitStatus print_schema(const Arguments& /*arguments*/) {
  print(scene_schema());
  return ExitStatus::done;
}

}  // namespace

Command schema_command() {
  return {.usage = "",
          .description =
              "Prints the JSON Schema of the scene format. Save it, and name the file in a scene's "
              "\"$schema\" key: editors can then complete and explain the keys.",
          .examples = {{"Save it beside your scenes", "rastr schema > rastr.schema.json"}},
          .run = print_schema};
}

}  // namespace rastr

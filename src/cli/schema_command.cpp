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
              "Prints the JSON Schema of the scene format. An editor completes and explains a scene whose "
              "\"$schema\" key names the saved file.",
          .examples = {{"Save it beside your scenes", "rastr schema > rastr.schema.json"}},
          .run = print_schema};
}

}  // namespace rastr

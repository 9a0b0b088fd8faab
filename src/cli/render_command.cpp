#include "cli/commands.h"
#include "cli/picture_flags.h"
#include "cli/picture_run.h"

namespace rastr {

Command render_command() {
  std::vector<FlagGroup> groups = picture_flag_groups();
  groups.push_back({"Timing",
                    {{"--repeat", "N",
                      "load once, render N times from nothing, and write once; --stats gives the median"}}});
  return {.usage = "INPUT... [-o PATH]",
          .description =
              "Draws scenes, bare models, or folders of them. A bare model gets the look of a thumbnail, at "
              "800x600.\n"
              "With one input file, -o names the image, and its extension picks the format. With several or "
              "a folder, "
              "-o names a folder: scene.json gives scene.png, part.stl gives part.stl.png, and subfolders "
              "are mirrored. "
              "Without -o, that is the current folder. Several sizes or views give a picture each.",
          .max_operands = any_number,
          .groups = std::move(groups),
          .examples = {{"Draw a scene", "rastr render scene.json -o out.png"},
                       {"Draw a model from above, with its depth",
                        "rastr render model.obj --view top --outputs depth -o top.png"},
                       {"Change a key for this run",
                        "rastr render scene.json --set /camera/eye=[0,2,5] -o out.jpg"},
                       {"Make a looping turntable",
                        "rastr render model.obj --turntable 60 --animate -o spin.webp"}},
          .run = [](const Arguments& arguments) { return run_pictures(arguments, std::nullopt); }};
}

}  // namespace rastr

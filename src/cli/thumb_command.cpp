#include "cli/commands.h"
#include "cli/picture_flags.h"
#include "cli/picture_run.h"

namespace rastr {
namespace {

ExitStatus make_thumbnails(const Arguments& arguments) {
  if (!arguments.has("--output") && !arguments.has("--print-scene")) {
    throw UsageError("thumb needs -o, to name an image or a folder");
  }
  return run_pictures(arguments, ImageSize{256, 256});
}

}  // namespace

Command thumb_command() {
  return {.usage = "INPUT... -o PATH",
          .description =
              "Makes a 256x256 thumbnail of each model or scene, and of all those in a folder and its "
              "subfolders. "
              "A bad file gets one line on standard error, the rest go on, and the exit status is 3.\n"
              "With one input file, -o names the image. Otherwise it names a folder, where part.stl gives "
              "part.stl.png. Several sizes or views give a picture each.",
          .max_operands = any_number,
          .groups = picture_flag_groups(),
          .examples = {{"A folder, with a page to browse it by",
                        "rastr thumb models/ -o thumbs/ --index thumbs/index.html"},
                       {"Only what has changed, in two sizes",
                        "rastr thumb models/ -o thumbs/ --incremental --size 128,512"},
                       {"Files from strangers", "rastr thumb models/ -o thumbs/ --root models/ --timeout 20"},
                       {"The scene behind a thumbnail", "rastr thumb part.stl --print-scene > part.json"}},
          .run = make_thumbnails};
}

}  // namespace rastr

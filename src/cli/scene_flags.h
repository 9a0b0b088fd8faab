#pragma once

#include "cli/command.h"
#include "picture/scene_source.h"

namespace rastr {

// --size, --samples, --background, --view, --time and --set.
FlagGroup scene_flags();

// How a bare model is shown: --look, --up, --color, --scene and more.
FlagGroup studio_flags();

// The edits to a bare model's scene that --plate, --entry, --animation, --variant, --camera and
// --model-lights ask for.
std::vector<SceneEdit> read_model_edits(const Arguments& arguments);

// Reads both groups of flags.
SceneOptions read_scene_options(const Arguments& arguments);

// Every size in every view: at least one.
std::vector<Variant> read_variants(const Arguments& arguments);

// For a command that draws one picture for each input. Several sizes or views are a UsageError.
Variant read_single_variant(const Arguments& arguments);

}  // namespace rastr

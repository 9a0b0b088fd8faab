#pragma once

#include <string>
#include <vector>

#include "batch/batch.h"
#include "batch/inputs.h"
#include "cli/arguments.h"
#include "cli/command.h"
#include "golden/compare.h"
#include "picture/picture_plan.h"
#include "picture/scene_source.h"
#include "platform/limits.h"

// The groups of flags that several commands share, and the reading of their values.

namespace rastr {

// --root, and a flag for each of the Limits.
FlagGroup limit_flags();

Limits read_limits(const Arguments& arguments);

// Empty when there is none.
std::string read_root(const Arguments& arguments);

// What render, thumb and check share: --files-from, --shard, --threads, --simd, --stats, --timeout and more.
// Such a command has 0 to any_number operands, since --files-from may replace them.
FlagGroup batch_flags();

// Includes the values of limit_flags().
BatchOptions read_batch_options(const Arguments& arguments);

// The inputs of the operands and --files-from, of every shard. Naming none is a UsageError, and folders that
// hold none are an Error. Call read_batch_options() first, which sets up the converters.
std::vector<Input> read_inputs(const Arguments& arguments, InputSearch search, UnreadFiles* unread = nullptr);

ExitStatus exit_status(const BatchTotals& totals);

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

// All the flags that render and thumb share.
std::vector<FlagGroup> picture_flag_groups();

// This depends on the operands and not on the files found, so a folder with one model in it still gives a
// folder.
bool names_one_file(const Arguments& arguments);

// Reads --size and --view into the plan: its variants, and what their files' names have to tell apart.
void plan_variants(const Arguments& arguments, std::optional<ImageSize> default_size, PicturePlan& plan);

PicturePlan read_picture_plan(const Arguments& arguments, std::optional<ImageSize> thumbnail_size);

// The flags given that affect the pictures, as text to compare between runs.
std::string read_recipe(const Arguments& arguments);

// Claims the plan's pictures and every other file that a flag asks for. A clash is a UsageError, and is found
// before anything is written.
OutputClaims claim_outputs(const Arguments& arguments, const std::vector<Input>& inputs,
                           const PicturePlan& plan);

// What check and diff share: --tolerance, --max-pixels, --exact and more.
FlagGroup match_flags();

// Returns `rules`, overridden by the flags that were given.
MatchRules read_match_rules(const Arguments& arguments, MatchRules rules = {});

}  // namespace rastr

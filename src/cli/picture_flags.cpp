#include <unistd.h>

#include <algorithm>

#include "cli/flags.h"
#include "image/encode.h"
#include "platform/error.h"
#include "platform/escape.h"
#include "platform/file_status.h"
#include "platform/output_file.h"
#include "platform/strings.h"
#include "scene_file/read/sections.h"

namespace rastr {
namespace {

std::vector<std::string_view> format_words() {
  return {"png", "jpg", "webp", "bmp", "tga", "gif", "y4m"};
}

std::vector<std::string_view> buffer_words() {
  return {std::begin(scene_format::output_names), std::end(scene_format::output_names)};
}

FlagGroup output_flags() {
  return {"Output",
          {{"--output", "PATH", "the image, for one input file; otherwise a folder", {}, "-o"},
           {"--name", "PATTERN",
            "name the files in the folder, from {dir}, {name}, {stem}, {ext}, {size}, {width}, {height}, "
            "{view} and {frame}"},
           {"--format", "FORMAT", "the format, whatever the extension: " + list_in_words(format_words()),
            format_words()},
           {"--quality", "N", "quality from 1 to 100; default 90 for JPEG, and lossless for WebP"},
           {"--outputs", "LIST",
            "further buffers to write, each to its own file: any of " + join(buffer_words(), ","),
            buffer_words()},
           {"--frames", "N",
            "draw N numbered frames of the scene's keyframes and animations, starting at --time or the "
            "scene's time"},
           {"--turntable", "N", "orbit the camera once around the scene, in N numbered frames"},
           {"--animate", "", "put the frames into one animated PNG or WebP, as GIF and Y4M always do"},
           {"--fps", "N", "frames per second; default 20"}}};
}

FlagGroup extra_flags() {
  return {"Incremental runs and summaries",
          {{"--incremental", "",
            "skip an input if its files and these flags have not changed since its pictures were made"},
           {"--contact-sheet", "FILE", "also write one image of all the pictures, with their names"},
           {"--index", "FILE", "also write an HTML page of all the pictures"},
           {"--depfile", "FILE", "also write the files that each picture was made from, for Make or Ninja"},
           {"--print-scene", "",
            "print the scene as JSON, with all flags applied; draw it only if -o is given"}}};
}

OutputNames read_destination(const Arguments& arguments) {
  OutputNames names;
  names.pattern = arguments.text("--name").value_or("");
  const bool one_file = names_one_file(arguments) && names.pattern.empty();
  const std::optional<std::string> given = arguments.text("--output");
  if (given && given->empty()) reject_value("-o", "a path", "");
  const std::string output = given.value_or(one_file && arguments.operands[0] == "-" ? "-" : "");
  const bool names_folder = output.empty() || output.ends_with('/') || is_folder(output);
  if (is_stream(output) || (one_file && !names_folder)) {
    names.file = output;
  } else {
    names.folder = output;
  }
  return names;
}

ImageFormat read_format(const Arguments& arguments, OutputNames& names) {
  const std::string word = arguments.text("--format").value_or("png");
  names.extension = "." + word;
  const std::optional<ImageFormat> chosen = image_format_of("name" + names.extension);
  if (!chosen) reject_value("--format", list_in_words(format_words()), word);
  if (arguments.has("--format")) return *chosen;
  const std::optional<ImageFormat> named = image_format_of(names.file.empty() ? names.pattern : names.file);
  if (!named && !names.file.empty() && !is_stream(names.file)) {
    throw UsageError("can't tell the format of '" + names.file + "': end it in ." +
                     list_in_words(format_words()) + ", or give --format, or end a folder's name with /");
  }
  return named.value_or(*chosen);
}

Sequence read_sequence(const Arguments& arguments, ImageFormat format) {
  Sequence sequence;
  sequence.frames_a_turn = static_cast<int>(arguments.integer("--turntable", 1, 9999).value_or(0));
  sequence.frames =
      static_cast<int>(arguments.integer("--frames", 1, 1'000'000).value_or(sequence.frames_a_turn));
  sequence.plays = arguments.has("--frames");
  sequence.animated = arguments.has("--animate") || (always_animates(format) && sequence.frames > 0);
  sequence.frames_per_second = arguments.number("--fps", 0.1, 1000).value_or(sequence.frames_per_second);
  if (sequence.animated && sequence.frames == 0) throw UsageError("--animate needs --frames or --turntable");
  if (sequence.animated && !can_animate(format))
    throw UsageError("only PNG, WebP, GIF and Y4M can be animated");
  if (arguments.has("--fps") && !sequence.animated && !sequence.plays)
    throw UsageError("--fps needs --frames, or --turntable with --animate");
  return sequence;
}

void add_buffer_edits(const Arguments& arguments, std::vector<SceneEdit>& edits) {
  const std::vector<std::string_view> words = buffer_words();
  for (const std::string& list : arguments.texts("--outputs")) {
    for (const std::string& name : split(list, ',')) {
      if (std::find(words.begin(), words.end(), name) == words.end())
        reject_value("--outputs", list_in_words(words), name);
      edits.push_back({"/outputs/-", quote_json(name)});
    }
  }
}

}  // namespace

bool names_one_file(const Arguments& arguments) {
  return arguments.operands.size() == 1 && !arguments.has("--files-from") &&
         !is_folder(arguments.operands[0]);
}

std::vector<FlagGroup> picture_flag_groups() {
  return {output_flags(), scene_flags(), studio_flags(), extra_flags(), batch_flags(), limit_flags()};
}

void plan_variants(const Arguments& arguments, std::optional<ImageSize> default_size, PicturePlan& plan) {
  plan.variants = read_variants(arguments);
  for (Variant& variant : plan.variants) {
    if (!variant.size) variant.size = default_size;
    plan.names.several_sizes |= variant.size != plan.variants.front().size;
    plan.names.several_views |= variant.view != plan.variants.front().view;
  }
}

PicturePlan read_picture_plan(const Arguments& arguments, std::optional<ImageSize> thumbnail_size) {
  PicturePlan plan;
  plan.scene = read_scene_options(arguments);
  plan.scene.keeps_layout = thumbnail_size.has_value();
  add_buffer_edits(arguments, plan.scene.flag_edits);
  plan.names = read_destination(arguments);
  plan_variants(arguments, thumbnail_size, plan);
  plan.encode.format = read_format(arguments, plan.names);
  plan.encode.quality = arguments.integer("--quality", 1, 100);
  if (plan.encode.quality && plan.encode.format != ImageFormat::jpeg &&
      plan.encode.format != ImageFormat::webp) {
    throw UsageError("--quality is for JPEG and WebP; the other formats have no such setting");
  }
  plan.sequence = read_sequence(arguments, plan.encode.format);
  plan.repeat = static_cast<int>(arguments.integer("--repeat", 1, 1'000'000).value_or(1));
  if (plan.names.file == "-" && isatty(STDOUT_FILENO) != 0 && !arguments.has("--print-scene")) {
    throw UsageError("an image is not written to a terminal; name a file with -o");
  }
  return plan;
}

std::string read_recipe(const Arguments& arguments) {
  std::string recipe = "--root=" + quote_shell(arguments.text("--root").value_or(""));
  if (arguments.has("--models-only")) recipe += " --models-only";
  for (const std::string& converter : arguments.texts("--converter"))
    recipe += " --converter=" + quote_shell(converter);
  for (const FlagGroup& group : {output_flags(), scene_flags(), studio_flags()}) {
    for (const Flag& flag : group.flags) {
      if (flag.name == "--output") continue;
      for (const std::string& value : arguments.texts(flag.name))
        recipe += " " + std::string(flag.name) + "=" + quote_shell(value);
    }
  }
  return recipe;
}

OutputClaims claim_outputs(const Arguments& arguments, const std::vector<Input>& inputs,
                           const PicturePlan& plan) {
  try {
    OutputClaims claims(inputs, plan);
    if (arguments.has("--print-scene") && arguments.has("--output")) claims.claim("-", "--print-scene");
    for (const std::string flag : {"--scene", "--files-from"}) {
      for (const std::string& path : arguments.texts(flag)) claims.protect(path);
    }
    for (const std::string flag : {"--stats", "--contact-sheet", "--index", "--depfile", "--junit"}) {
      if (const std::optional<std::string> path = arguments.text(flag)) {
        claims.claim(*path, flag);
        claims.check_overwrite(*path, {});
      }
    }
    return claims;
  } catch (const Error& error) {
    throw UsageError(error.what());
  }
}

}  // namespace rastr

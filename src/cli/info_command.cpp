#include <map>
#include <set>

#include "batch/batch.h"
#include "cli/commands.h"
#include "cli/flags.h"
#include "formats/prepare_model.h"
#include "formats/recognize_model.h"
#include "golden/wording.h"
#include "picture/prepare_scenes.h"
#include "picture/scene_source.h"
#include "platform/console.h"
#include "platform/json_text.h"
#include "platform/number_text.h"
#include "platform/strings.h"
#include "scene/census.h"
#include "scene/node_tree.h"
#include "scene/walk.h"

namespace rastr {
namespace {

struct Facts {
  std::string input;
  std::string format = "scene";
  std::string unit;
  std::string up;  // of a model
  std::optional<ImageSettings> image;
  Census census;
  Bounds bounds;
  std::set<const Mesh*> meshes;
  std::set<const Material*> materials;
  uint64_t vertices = 0;  // as stored: instances share them
  std::vector<std::string> objects;
  std::vector<std::string> files;
  std::vector<PrintPlate> plates;
  std::vector<std::string> entries;
  std::shared_ptr<const NodeTree> nodes;  // of a model

  void add_pieces(const Model& model, const Material* replacement) {
    for (const Piece& piece : model.pieces) {
      if (meshes.insert(piece.mesh.get()).second) vertices += piece.mesh->positions.size();
      materials.insert(replacement != nullptr ? replacement : piece.material.get());
    }
    materials.erase(nullptr);
  }

  std::vector<std::pair<const char*, uint64_t>> counts() const {
    return {{"triangles", census.triangles}, {"lines", census.lines},   {"points", census.points},
            {"instances", census.instances}, {"meshes", meshes.size()}, {"vertices", vertices},
            {"materials", materials.size()}};
  }
};

void describe_model(const Model& model, Facts& facts) {
  facts.format = model.format;
  facts.unit = model.unit;
  facts.plates = model.plates;
  facts.nodes = model.nodes;
  facts.up = std::string(1, "xyz"[static_cast<int>(model.up)]);
  facts.census = take_census(model);
  facts.bounds = exact_bounds(model);
  facts.add_pieces(model, nullptr);
}

void describe_scene(const Scene& scene, Facts& facts) {
  facts.image = scene.image;
  facts.census = take_census(scene);
  facts.bounds = exact_bounds(scene.passes);
  facts.objects = object_names(scene);
  walk_passes(scene.passes, [&](const Object& object, const DMat4& /*world_from_object*/) {
    facts.add_pieces(*object.model, object.material.get());
  });
}

Facts gather_facts(const Input& input, const SceneOptions& options, LoadContext context) {
  SceneSource source(input.path, options, context);
  Facts facts;
  facts.input = input.path;
  if (const ModelSource* read = source.model_source()) {
    const uint64_t room = context.limits.texture_pixels.max;
    describe_model(
        *without_damaged_images(prepare_model(*read, side_without_picture, room, context), context), facts);
    facts.entries = read->entries;
  } else {
    const std::unique_ptr<SceneReader> reader = source.compose({}, context);
    Scene scene = reader->read_exposed(reader->start_time(), usual_frames_per_second, context);
    drop_damaged_images(scene, context);
    describe_scene(scene, facts);
  }
  facts.files = without_repeats(context.log.files_read);
  std::erase(facts.files, input.path);
  return facts;
}

std::string json_plates(const std::vector<PrintPlate>& plates) {
  std::vector<std::string> items;
  items.reserve(plates.size());
  for (const PrintPlate& plate : plates) {
    items.push_back(JsonObject()
                        .add_count("plate", items.size() + 1)
                        .add_text("name", plate.name)
                        .add_texts("objects", plate.objects)
                        .json());
  }
  return "[" + join(items, ", ") + "]";
}

const char* camera_type(const ModelCamera& camera) {
  return camera.orthographic ? "orthographic" : "perspective";
}

void add_node_facts(const NodeTree& tree, JsonObject& json) {
  std::vector<std::string> animations;
  for (const AnimationClip& clip : tree.animations) {
    JsonObject item;
    item.add_text("name", clip.name).add("duration", significant_text(clip.duration, 7));
    if (clip.error) item.add_text("error", clip.error->what());
    animations.push_back(item.json());
  }
  std::vector<std::string> cameras;
  for (const ModelCamera& camera : tree.cameras) {
    JsonObject item;
    item.add_text("name", camera.name).add_text("type", camera_type(camera));
    if (camera.error) item.add_text("error", camera.error->what());
    cameras.push_back(item.json());
  }
  json.add("animations", "[" + join(animations, ", ") + "]")
      .add("cameras", "[" + join(cameras, ", ") + "]")
      .add_texts("variants", tree.variants)
      .add_count("lights", tree.lights.size());
}

// Labels and values, such as "animation" and "1 (Walk): 0.7 s".
std::vector<std::pair<std::string, std::string>> node_lines(const NodeTree& tree) {
  const auto title = [](size_t index, const std::string& name) {
    return std::to_string(index) + (name.empty() ? "" : " (" + name + ")");
  };
  const auto unless_broken = [](const std::optional<Error>& error, const std::string& text) {
    return ": " + (error ? std::string("cannot be used: ") + error->what() : text);
  };
  std::vector<std::pair<std::string, std::string>> lines;
  for (size_t i = 0; i < tree.animations.size(); ++i) {
    const AnimationClip& clip = tree.animations[i];
    lines.emplace_back("animation", title(i, clip.name) +
                                        unless_broken(clip.error, significant_text(clip.duration, 4) + " s"));
  }
  for (size_t i = 0; i < tree.cameras.size(); ++i) {
    const ModelCamera& camera = tree.cameras[i];
    lines.emplace_back("camera", title(i, camera.name) + unless_broken(camera.error, camera_type(camera)));
  }
  for (size_t i = 0; i < tree.variants.size(); ++i) lines.emplace_back("variant", title(i, tree.variants[i]));
  if (!tree.lights.empty()) lines.emplace_back("lights", std::to_string(tree.lights.size()));
  return lines;
}

std::string as_json(const Facts& facts, const std::vector<std::string>& warnings) {
  JsonObject json;
  json.add_text("input", facts.input).add_text("format", facts.format);
  for (const auto& [key, count] : facts.counts()) json.add_count(key, count);
  json.add("bounds", json_bounds(facts.bounds));
  if (facts.image) {
    json.add_count("width", facts.image->width)
        .add_count("height", facts.image->height)
        .add_texts("objects", facts.objects);
  } else {
    json.add_text("unit", facts.unit).add_text("up", facts.up);
    if (!facts.plates.empty()) json.add("plates", json_plates(facts.plates));
    if (!facts.entries.empty()) json.add_texts("entries", facts.entries);
    if (facts.nodes) add_node_facts(*facts.nodes, json);
  }
  return json.add_texts("files", facts.files).add_texts("warnings", warnings).json() + "\n";
}

std::string as_text(const Facts& facts) {
  std::string text;
  const auto line = [&](std::string label, const std::string& value) {
    label.resize(11, ' ');
    if (!value.empty()) text += label + escape_terminal(value) + "\n";
  };
  const auto point = [](DVec3 value, const char* between) {
    return significant_text(value.x, 7) + between + significant_text(value.y, 7) + between +
           significant_text(value.z, 7);
  };
  line("input", display_name(facts.input));
  line("format", facts.format);
  if (facts.image) line("image", size_text(facts.image->width, facts.image->height));
  for (const auto& [label, count] : facts.counts()) line(label, std::to_string(count));
  if (!facts.bounds.empty()) {
    line("bounds", "(" + point(facts.bounds.min, ", ") + ") to (" + point(facts.bounds.max, ", ") + ")");
    line("size", point(facts.bounds.size(), " x ") + (facts.unit.empty() ? "" : " " + facts.unit));
  }
  line("up", facts.up);
  const std::vector<PrintPlate>& plates = facts.plates;
  if (!plates.empty()) line("plates", std::to_string(plates.size()));
  for (size_t i = 0; i < plates.size(); ++i) {
    line("plate", std::to_string(i + 1) + (plates[i].name.empty() ? "" : " (" + plates[i].name + ")") +
                      (plates[i].objects.empty() ? "" : ": " + join(plates[i].objects, ", ")));
  }
  for (const std::string& entry : facts.entries) line("entry", entry);
  if (facts.nodes) {
    for (const auto& [label, value] : node_lines(*facts.nodes)) line(label, value);
  }
  for (const std::string& file : facts.files) line("uses", file);
  return text;
}

std::string format_line(const FormatListing& format, bool as_json) {
  if (as_json) {
    return JsonObject()
        .add_text("format", format.name)
        .add_texts("extensions", format.extensions)
        .add_text("reader", format.reader)
        .json();
  }
  const auto column = [](std::string text, size_t width) {
    text.resize(std::max(text.size() + 1, width), ' ');
    return text;
  };
  return escape_terminal(column(format.name, 9) + column(join(format.extensions, " "), 24) + format.reader);
}

// Standard output lists only the formats that can be read, so that a script can search it.
ExitStatus print_formats(const Arguments& arguments) {
  if (!arguments.operands.empty()) throw UsageError("--formats takes no input");
  read_batch_options(arguments);
  std::map<std::string, std::vector<std::string>> unread;  // by what to install
  for (const FormatListing& format : list_formats()) {
    if (format.advice.empty()) {
      print(format_line(format, arguments.has("--json")) + "\n");
    } else {
      unread[format.advice].push_back(format.name);
    }
  }
  for (const auto& [advice, names] : unread) print_error("to read " + list_in_words(names) + ", " + advice);
  return ExitStatus::done;
}

ExitStatus print_info(const Arguments& arguments) {
  if (arguments.has("--formats")) return print_formats(arguments);
  if (arguments.operands.empty()) throw UsageError("too few arguments: expected INPUT [--json]");
  SceneOptions options;
  options.model_edits = read_model_edits(arguments);
  for (const char* flag : {"--plate", "--entry"}) {
    if (arguments.has(flag)) options.model_flag = flag;
  }
  options.models_only = arguments.has("--models-only");
  const Work work = [&](const Input& input, LoadContext context, Outcome& outcome) {
    const Facts facts = gather_facts(input, options, context);
    outcome.report = arguments.has("--json") ? as_json(facts, context.log.warnings) : as_text(facts);
  };
  const Done print_failure = [&](const Input& input, const Outcome& outcome) {
    if (outcome.status != Status::error || !arguments.has("--json")) return;
    print(JsonObject()
              .add_text("input", input.path)
              .add_text("error", outcome.error)
              .add_texts("warnings", outcome.warnings)
              .json() +
          "\n");
  };
  const std::string& path = arguments.operands[0];
  return exit_status(run_batch({{path, path}}, read_batch_options(arguments), work, print_failure));
}

}  // namespace

Command info_command() {
  return {
      .usage = "INPUT [--json]",
      .description =
          "Describes a model or scene: how many triangles, lines and points it draws, counting every "
          "instance; its bounds in the file's own axes and units; its animations, cameras and "
          "variants; and the files that it refers to.",
      .min_operands = 0,
      .max_operands = 1,
      .groups = {{"Flags",
                  {{"--json", "",
                    "print one line of JSON, with the names of a scene's objects in the order of their ids"},
                   {"--formats", "", "list the formats that this installation can read; takes no input"},
                   {"--plate", "N", "describe this plate of a slicer's project, or all; default 1", {"all"}},
                   {"--entry", "NAME", "describe this one model of a zip archive"},
                   {"--timeout", "SECONDS", "give up after this time"}}},
                 limit_flags()},
      .examples = {{"Look at a model", "rastr info part.stl"},
                   {"Use its bounds in a script", "rastr info part.stl --json | jq .bounds"}},
      .run = print_info};
}

}  // namespace rastr

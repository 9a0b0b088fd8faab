// Edits, printing, the files that a scene names, and the schema.

#include <bit>
#include <cmath>
#include <cstdlib>
#include <map>
#include <random>

#include "image/encode.h"
#include "platform/file_bytes.h"
#include "platform/number_text.h"
#include "scene/census.h"
#include "scene_file/json/parse.h"
#include "scene_text.h"
#include "support/loading.h"
#include "support/paths.h"
#include "support/temp_folder.h"

namespace rastr::scene_text {
namespace {

using scene_format::Json;
using scene_format::Member;

Json json_of(std::string_view text) {
  return scene_format::parse_json(text, Limits().nesting);
}

void expect_edited(const std::string& text, const Edits& edits, const std::string& expected) {
  EXPECT_EQ(print_scene({"s.json", text, edits}, {}), print_scene({"s.json", expected}, {}));
}

TEST(SceneEdits, SetAppendAndRemove) {
  expect_edited(R"({"time": 1})", {{"/time", "2"}, {"/time", "3"}}, R"({"time": 3})");
  expect_edited("{}", {{"/image/background", "#102030"}}, R"({"image": {"background": "#102030"}})");
  expect_edited("{}", {{"/lights/-/type", "spot"}, {"/lights/1", "{}"}},
                R"({"lights": [{"type": "spot"}, {}]})");
  expect_edited("{}", {{"/meshes/0/fit", "true"}, {"/meshes/a~1~0", "{}"}},
                R"({"meshes": {"0": {"fit": true}, "a/~": {}}})");
  expect_edited(R"({"time": 1, "outputs": ["ids", "depth"]})", {{"/time", "null"}, {"/outputs/0", "null"}},
                R"({"outputs": ["depth"]})");
  expect_edited("{}", {{"/camera/eye", "null"}}, "{}");
  expect_edited(R"({"time": 1})", {{"", "{}"}}, "{}");
}

TEST(SceneEdits, ShorthandsAreWrittenOut) {
  expect_edited(R"({"ground": true})", {{"/ground/grid", "true"}},
                R"({"ground": {"shadow": true, "grid": true}})");
  expect_edited(R"({"ground": false})", {{"/ground/grid", "true"}}, R"({"ground": {"grid": true}})");
  expect_edited(R"({"ground": true})", {{"/ground/shadow", "null"}}, R"({"ground": {}})");
  EXPECT_EQ(
      scene_of(R"({"image": {"antialias": 2}})", {{"/image/antialias/samples", "8"}}).image.antialias.samples,
      8);
  expect_edited(R"({"image": {"antialias": 2}})", {{"/image/antialias/seed", "8"}},
                R"({"image": {"antialias": {"samples": 2, "seed": 8}}})");
  expect_edited(R"({"stereo": "files"})", {{"/stereo/separation", "1"}},
                R"({"stereo": {"mode": "files", "separation": 1}})");
  expect_edited(with_object(R"("edges": true)"), {{"/objects/0/edges/width", "2"}},
                with_object(R"("edges": {"width": 2})"));
}

TEST(SceneEdits, AnEditedChoiceDropsWhatNoLongerApplies) {
  const std::string text = R"({"camera": {"eye": [1, 2, 3], "projection": {"fov": 30}}})";
  const Camera viewed = scene_of(text, {{"/camera/view", "top"}}).passes[0].camera;
  EXPECT_TRUE(!viewed.eye && viewed.projection.type == ProjectionType::orthographic);
  EXPECT_EQ(error_of(text, {{"/camera/projection/type", "cabinet"}}), "");
  EXPECT_TRUE(scene_of(R"({"camera": {"view": "top"}})", {{"/camera/eye", "[1,1,1]"}}).passes[0].camera.eye);
  EXPECT_THAT(error_of(text, {{"/camera/projection/height", "2"}}), HasSubstr("has no effect"));
}

TEST(SceneEdits, AnErrorNamesTheEdit) {
  EXPECT_EQ(
      error_of("{}", {{"/time", "1"}, {"/image/widht", "9"}}),
      R"(s.json: /image/widht: unknown key "widht"; did you mean "width"? (from the edit "/image/widht=9"))");
  EXPECT_THAT(error_of("{}", {{"/camera", R"({"eye": [1]})"}}),
              HasSubstr("/camera/eye: expected a list of 3 numbers, not a list of 1 (from the edit"));
  EXPECT_THAT(error_of("{}", {{"/camera/eye", "[1, 2"}}), HasSubstr("not JSON"));
  EXPECT_THAT(error_of("{}", {{"time", "1"}}), HasSubstr("starts with /"));
  EXPECT_THAT(error_of("{}", {{"/objects/3/name", "a"}}), HasSubstr("/objects: index 3 is past the end"));
  EXPECT_THAT(error_of(R"({"time": 1})", {{"/time/x", "1"}}), HasSubstr("/time: this is a single value"));
  EXPECT_THAT(error_of(with_object(R"("material": "red")"), {{"/objects/0/material/color", "#000000"}}),
              HasSubstr("edit its definition"));
}

TEST(ScenePrinting, NumbersReadBackExactly) {
  std::mt19937_64 random(1);
  std::vector<double> numbers{0.1, 100000, -0.0, 1e22, 4294967295, 5e-324};
  while (numbers.size() < 2000) {
    if (const auto number = std::bit_cast<double>(random()); std::isfinite(number)) numbers.push_back(number);
  }
  std::string text = "[";
  for (const double number : numbers) text += significant_text(number, 17) + ",";
  const Json read = json_of(print_scene({"s.json", text + "]"}, {}));
  for (size_t i = 0; i < numbers.size(); ++i) EXPECT_EQ(read.items().at(i).number(), numbers[i]);
}

TEST(ScenePrinting, PathsBecomeAbsolute) {
  EXPECT_EQ(
      print_scene({"/a/s.json", R"({"textures": {"file": {"slices": ["b.png", "/c.png"]}}, "time": 100000})"},
                  {}),
      "{\n  \"textures\": {\"file\": {\"slices\": [\"/a/b.png\", \"/c.png\"]}},\n  \"time\": 100000\n}\n");
}

class SceneFiles : public ::testing::Test {
 protected:
  SceneFiles() {
    folder.write("parts/a b.off", "OFF\n3 1 0\n10 0 0\n12 0 0\n10 1 4\n3 0 1 2\n");
    folder.write("red.png", encode_image(Image(2, 2, {255, 0, 0, 255})));
    folder.write("broken.png", "no image");
  }

  Scene read(const std::string& text) { return read_scene({folder.path("s.json"), text}, context); }

  std::string error(const std::string& text) {
    try {
      read(text);
    } catch (const Error& thrown) {
      return thrown.what();
    }
    return "";
  }

  testing::TempFolder folder;
  Loading context;
};

TEST_F(SceneFiles, AreLoadedOnce) {
  context.limits.texture_pixels.max = 4;  // room for the image once
  const std::string object =
      R"({"mesh": {"file": "parts\\a b.off"}, "material": {"texture": {"file": "red.png"}},
                                 "children": [{"mesh": {"shape": "torus"}}]})";
  const std::vector<Object> objects =
      read(R"({"objects": [)" + object + "," + object + "]}").passes[0].objects;
  EXPECT_EQ(objects[0].model, objects[1].model);
  EXPECT_EQ(objects[0].children[0].model, objects[1].children[0].model);
  EXPECT_EQ(objects[0].material->texture->frames[0], objects[1].material->texture->frames[0]);
}

TEST_F(SceneFiles, UpAndFitPlaceAModel) {
  const auto bounds = [&](const std::string& keys) {
    return exact_bounds(read(with_object(R"("mesh": {"file": "parts/a b.off", )" + keys + "}")).passes);
  };
  for (const auto& [axis, top] : std::vector<std::pair<std::string, double>>{
           {"x", 12}, {"-x", -10}, {"y", 1}, {"-y", 0}, {"z", 4}, {"-z", 0}}) {
    EXPECT_EQ(bounds(R"("up": ")" + axis + "\"").max.y, top) << axis;
  }
  const Bounds fitted = bounds(R"("up": "z", "fit": true)");
  EXPECT_EQ(fitted.max, DVec3(0.25, 0.5, 0.125));
  EXPECT_EQ(fitted.min, -fitted.max);
}

TEST_F(SceneFiles, AGivenModelStandsInForAFile) {
  const ModelPtr box = object_of(R"("mesh": {"shape": "box"})").model;
  const Scene scene =
      read_scene({"s.json", with_object(R"("mesh": {"file": "-"})"), {}, {{"-", box}}}, context);
  EXPECT_EQ(scene.passes[0].objects[0].model, box);
}

TEST_F(SceneFiles, ABadOneIsAnErrorAtItsName) {
  EXPECT_THAT(error(with_object(R"("mesh": {"file": "none.obj"})")),
              HasSubstr("s.json:1:32: /objects/0/mesh/file: the file \"none.obj\" is missing"));
  EXPECT_THAT(error(with_object(R"("material": {"texture": {"file": "broken.png"}})")),
              HasSubstr("/texture/file: " + folder.path("broken.png") + ": "));
  EXPECT_THAT(error(R"({"textures": {"unused": {"file": "none.png"}}})"), HasSubstr("is missing"));
  EXPECT_EQ(error(R"({"textures": {"unused": {"slices": ["broken.png"]}}})"), "")
      << "what nothing uses is not decoded";
  context.scope.root = folder.path("parts");
  EXPECT_THAT(error(R"({"textures": {"t": {"file": "red.png"}}})"), HasSubstr("outside"));
}

// The properties of the top level and of each definition, by the record's name.
template <class Visit>
void for_each_property(const Json& schema, const Visit& visit) {
  for (const Member& key : schema.find("properties")->value.members()) visit("scene", key);
  for (const Member& record : schema.find("$defs")->value.members()) {
    for (const Member& key : record.value.find("properties")->value.members()) visit(record.key, key);
  }
}

TEST(SceneSchema, EveryKeyIsDescribedAndDocumented) {
  std::string page(FileBytes::read(testing::source_path("docs/scene-format.md")).view());
  page += FileBytes::read(testing::source_path("docs/motion.md")).view();
  for_each_property(json_of(scene_schema()), [&](const std::string& record, const Member& key) {
    EXPECT_THAT(key.value.find("description")->value.text(), ::testing::Not(::testing::IsEmpty()));
    EXPECT_NE(page.find("`" + key.key + "`"), std::string::npos) << record << ": " << key.key;
    if (const Member* words = key.value.find("enum")) {
      for (const Json& word : words->value.items())
        EXPECT_NE(page.find("`" + word.text() + "`"), std::string::npos) << word.text();
    }
  });
}

// A reader that never took a key would let a value of no type pass, or call the key of no effect everywhere.
TEST(SceneSchema, TheReaderTakesEveryKeyAndItsDefault) {
  const std::string object = "/passes/0/objects/0";
  const std::string state = object + "/state";
  const std::map<std::string, std::vector<std::string>> places{
      {"scene", {""}},
      {"image", {"/image"}},
      {"antialias", {"/image/antialias"}},
      {"target", {"/targets/t"}},
      {"exposure", {"/exposure"}},
      {"track", {"/keyframes/~1time"}},
      {"stereo", {"/stereo"}},
      {"check", {"/check"}},
      {"cell", {"/cells/a"}},
      {"portal", {"/portals/0"}},
      {"pass", {"/passes/0"}},
      {"clear", {"/passes/0/clear"}},
      {"accum", {"/passes/0/accum/0"}},
      {"ground", {"/ground"}},
      {"ambient_occlusion", {"/ambient_occlusion"}},
      {"model_lights", {"/model_lights"}},
      {"camera", {"/camera"}},
      {"projection",
       {"/camera/projection", "/passes/1/camera/projection", "/passes/2/camera/projection",
        "/passes/3/camera/projection"}},
      {"light", {"/lights/0", "/lights/1"}},
      {"tone_map", {"/image/tone_map"}},
      {"shadow", {"/lights/0/shadow", "/lights/1/shadow"}},
      {"object", {object}},
      {"motion", {object + "/motion"}},
      {"section", {object + "/section"}},
      {"edges", {object + "/edges"}},
      {"hidden_edges", {object + "/edges/hidden"}},
      {"label", {"/labels/0", "/labels/1"}},
      {"halo", {"/labels/0/halo"}},
      {"dimensions", {"/dimensions"}},
      {"wireframe", {object + "/wireframe"}},
      {"step", {object + "/transform/-"}},
      {"rotation", {object + "/transform/0/rotate"}},
      {"shear", {object + "/transform/-/shear"}},
      {"state", {state}},
      {"fog", {state + "/fog", "/state/fog"}},
      {"alpha_test", {state + "/alpha_test"}},
      {"depth", {state + "/depth"}},
      {"stencil", {state + "/stencil"}},
      {"stencil_back", {state + "/stencil/back"}},
      {"blend", {state + "/blend"}},
      {"alpha_blend", {state + "/blend/alpha"}},
      {"target_state", {state + "/targets/t"}},
      {"mesh", {"/meshes/new", "/meshes/ball", "/meshes/dot", "/meshes/file"}},
      {"material", {"/materials/phong", "/materials/pbr"}},
      {"texture", {"/textures/new", "/textures/wood", "/textures/grid", "/textures/film"}},
      {"stop", {"/textures/ramp/ramp/0"}},
      {"inline_image", {"/textures/film/frames/0"}}};
  const std::string text =
      R"({"targets": {"t": {}}, "keyframes": {"/time": [[0, 0]]},
    "lights": [{"type": "spot"}, {"type": "environment", "sky": "studio", "background": true}],
    "labels": [{"text": "a", "at": [0, 0, 0]}, {"from": [0, 0, 0], "to": [1, 0, 0]}],
    "state": {"fog": {"mode": "linear"}},
    "cells": {"a": {"min": [0,0,0], "max": [1,1,1]}, "b": {"min": [0,0,0], "max": [1,1,1]}},
    "portals": [{"cells": ["a", "b"], "points": [[0,0,0], [0,0,0], [0,0,0]]}],
    "meshes": {"ball": {"shape": "cone", "segments": 3}, "dot": {"positions": []}, "file": {"file": "-"}},
    "materials": {"pbr": {"shading": "pbr", "normal_map": "wood", "bump_map": "wood", "occlusion_map": "wood",
      "clearcoat": 1, "clearcoat_normal_map": "wood", "sheen": "#ffffff", "transmission": 1, "thickness": 1,
      "attenuation_color": "#ffffff", "iridescence": 1, "iridescence_thickness_map": "wood", "anisotropy": 1,
      "diffuse_transmission": 1}},
    "textures": {"wood": {"procedural": "wood", "mapping": "planar"}, "grid": {"procedural": "grid"},
                 "film": {"frames": [{"pixels": [["#000000"]]}]}, "ramp": {"ramp": ["#000000", "#ffffff"]}},
    "passes": [{"accum": [{"op": "load"}], "objects": [{"transform": [{"rotate": 1}], "section": {"plane": [1,0,0,0]}}]},
      {"camera": {"projection": {"type": "oblique"}}},
      {"camera": {"projection": {"type": "frustum", "left": 0, "right": 1, "bottom": 0, "top": 1}}},
      {"camera": {"projection": {"type": "matrix", "matrix": [[1,0,0,0], [0,1,0,0], [0,0,1,0], [0,0,0,1]]}}}]})";
  const auto error_with = [&](const std::string& pointer, const std::string& value) -> std::string {
    try {
      Loading context;
      const std::string scene = pointer == "/objects" ? "{}" : text;
      read_scene({"s.json", scene, {{pointer, value}}, {{"-", std::make_shared<Model>()}}}, context);
    } catch (const Error& error) {
      return error.what();
    }
    return "";
  };
  for_each_property(json_of(scene_schema()), [&](const std::string& record, const Member& key) {
    const Member* fallback = key.value.find("default");
    bool checked = false;
    bool default_taken =
        fallback == nullptr ||
        (record == "scene" && (key.key == "meshes" || key.key == "textures" || key.key == "cells"));
    for (const std::string& place : places.at(record)) {
      const std::string pointer = place + "/" + key.key;
      checked = checked || error_with(pointer, "1e39").find("1e+39") != std::string::npos;
      default_taken = default_taken || error_with(pointer, print_json(fallback->value)).empty();
    }
    EXPECT_TRUE(checked && default_taken) << record << ": " << key.key;
  });
}

TEST(SceneSchema, AValidatorAcceptsTheGalleryAndRefusesMistakes) {
  const testing::TempFolder folder;
  const std::string script = folder.write("validate.py", R"py(
import glob, json, re, sys, jsonschema
schema = json.load(open(sys.argv[1]))
jsonschema.Draft202012Validator.check_schema(schema)
validator = jsonschema.Draft202012Validator(schema)
paths = glob.glob(sys.argv[2] + "/*.json")
assert paths
for path in paths:
    text = re.sub(r'("(?:\\.|[^"\\])*")|//[^\n]*|/\*.*?\*/', r"\1", open(path).read(), flags=re.S)
    validator.validate(json.loads(text))
for wrong in [{"imag": {}}, {"image": {"width": 0}}, {"objects": [{"children": [{"state": {"cull": "up"}}]}]}]:
    assert not validator.is_valid(wrong), wrong
)py");
  const std::string command = "/usr/bin/python3 '" + script + "' '" +
                              folder.write("schema.json", scene_schema()) + "' '" +
                              testing::source_path("scenes") + "'";
  EXPECT_EQ(std::system(command.c_str()), 0);
}

TEST(PrintedScenes, NameKeyframedModelFilesByAbsolutePaths) {
  const std::string text = R"({"meshes": {"own.stl": "box"}, "objects": [{}],
      "keyframes": {"/objects/0/mesh": [[0, "a.obj"], [1, "own.stl"]]}})";
  EXPECT_THAT(print_scene({"/home/s.json", text}, {}),
              HasSubstr(R"([[0, {"file": "/home/a.obj"}], [1, "own.stl"]])"));
}

}  // namespace
}  // namespace rastr::scene_text

// Text as people write it, and what is said about it when it is wrong.

#include "platform/strings.h"
#include "scene_file/recognize.h"
#include "scene_text.h"

namespace rastr::scene_text {
namespace {

// A ^ in `marked` stands just before the column that the error must name.
void expect_error(std::string marked, const std::string& message) {
  const size_t column = marked.find('^');
  marked.erase(column, 1);
  EXPECT_THAT(error_of(marked),
              ::testing::StartsWith("s.json:1:" + std::to_string(column + 1) + ": " + message))
      << marked;
}

void expect_object_error(const std::string& keys, const std::string& message) {
  expect_error(with_object(keys), "/objects/0/" + message);
}

std::string printed(const std::string& text) {
  return print_scene({"s.json", text}, {});
}

TEST(SceneText, SlipsWithAnEvidentMeaningReadAsTheCleanFile) {
  const std::string clean = printed("{\"a\": [1, 0.5, 5, 100, -0.25, 7], \"caf\u00e9 // \": \"/*\\\"\"}");
  const std::string tail = " \"caf\u00e9 // \": \"/*\\\"\"";
  EXPECT_EQ(printed("{\"a\": [+1, .5, 5., 1E+002, -.25, 007,]," + tail + ",}"), clean);
  EXPECT_EQ(
      printed("\xef\xbb\xbf// it's \"\r{\t\"a\"\u00a0: [1,/*,*/0.5,5,100,-0.25,7],\r\n" + tail + ", // x\n}"),
      clean);
  EXPECT_EQ(printed("/* \xe4 */{\"a\": [1, 0.5, 5, 100, -0.25, 7], \"caf\xe9 // \": \"/*\\\"\"}//"), clean);
  std::string utf16 = "\xff\xfe";
  for (const char c : std::string(R"({"time": 3})")) utf16 += {c, '\0'};
  EXPECT_TRUE(looks_like_scene(utf16));
  EXPECT_EQ(scene_of(utf16).time, 3);

  const Scene quoted =
      scene_of(R"({"image": {"width": "64", "antialias": "2"}, "occlusion_culling": "true"})");
  EXPECT_EQ(quoted.image.width, 64);
  EXPECT_EQ(quoted.image.antialias.samples, 2);
  EXPECT_TRUE(quoted.passes[0].occlusion_culling);
  EXPECT_EQ(scene_of(R"({"time": 2, "time": 2.0})").time, 2);
}

TEST(SceneText, LinesAndColumnsCountAsAnEditorDoes) {
  for (const std::string end : {"\n", "\r\n", "\r"}) {
    EXPECT_EQ(error_of(replace_all("{\n/* a\n\u00e9 */ \"tme\": 1}", "\n", end)),
              "s.json:3:6: /tme: unknown key \"tme\"; did you mean \"time\"?");
  }
}

TEST(SceneText, SyntaxErrorsNameTheSlip) {
  expect_error(R"({"time": 1 ^"a": 2})", "expected a comma or } before \"a\"");
  expect_error(R"({"a": [1 ^2]})", "/a/1: expected a comma or ] before \"2\"");
  expect_error(R"({"a": [1,^,2]})", "/a/1: expected a value, not \",\"");
  expect_error(R"({"a": [1,^,]})", "/a/1: expected a value, not \",\"");
  expect_error(R"({"a": [^,]})", "/a/0: expected a value");
  expect_error(R"({"a" ^1})", "/a: expected a colon");
  expect_error(R"({"time": 1,^5})", "a decimal comma");
  expect_error(R"({^time: 1})", "unexpected \"time\"; keys and text go in double quotes");
  expect_error(R"({"a": ^tru})", "/a: unexpected \"tru\"");
  expect_error(R"({"a": ^t})", "/a: unexpected \"t\"");
  expect_error(R"({"a": ^trueish})", "unexpected \"trueish\"");
  expect_error(R"({^'a': 1})", "keys and text go in plain double quotes");
  expect_error(R"({"a": ^True})", "/a: write true in lower case");
  expect_error(R"({"a": ^NaN})", "/a: \"NaN\" is not a finite number");
  expect_error(R"({"a": ^12px})", "/a: \"12px\" is not a number");
  expect_error(R"({"a": ^1e999})", "/a: the number is too large");
  expect_error(R"({"a": ^#ff0000})", "/a: a colour goes in double quotes");
  expect_error(R"({"a": ^"C:\models"})", "/a: a backslash here starts no valid escape");
  expect_error("{\"a\": ^\"b\n}", "/a: this text has no closing quote");
  expect_error(R"({"a": ^"b)", "/a: this text has no closing quote");
  expect_error(R"({^/* "a": 1})", "this comment is never closed");
  expect_error(R"({"a": {"b": 1}^)", "the file ends too soon");
  expect_error(R"({}^})", "\"}\" comes after the end");
  expect_error(std::string("{}^\0{", 5), "a zero byte");
  expect_error(R"({"time": 1, ^"time": 2})", "/time: repeated key; line 1");
}

TEST(SceneText, StandInsAreNamed) {
  EXPECT_EQ(error_of(" \n"), "s.json: the file is empty");
  EXPECT_THAT(error_of("version https://git-lfs.github.com/spec/v1\n"),
              HasSubstr("Git LFS pointer, not a scene"));
  EXPECT_THAT(error_of("<!DOCTYPE html><html>"), HasSubstr("HTML page"));
}

TEST(SceneText, EveryTruncationIsALocatedError) {
  const std::string text = R"({"image": {"width": 1.5e1, "background": "#102030"}, /* c */ "objects": [ // d
    {"name": "\u00e9\n", "mesh": {"shape": "box"}, "edges": true, "state": {"blend": null}}]})";
  ASSERT_EQ(error_of(text), "");
  for (size_t size = 1; size < text.size(); ++size) {
    EXPECT_THAT(error_of(text.substr(0, size)), ::testing::ContainsRegex("^s.json:[12]:[0-9]+: ")) << size;
  }
}

TEST(SceneText, ScenesAreToldFromModels) {
  EXPECT_TRUE(looks_like_scene("// " + std::string(2000, 'x') + "\n{}"));
  EXPECT_TRUE(looks_like_scene(R"({"meshes": {"asset": {"file": "a.gltf"}}, "$schema": "asset")"));
  EXPECT_FALSE(looks_like_scene(R"({"meshes": [{}], "asset": {"version": "2.0"}})"));
  EXPECT_FALSE(looks_like_scene("v 0 0 0\n"));
  EXPECT_FALSE(looks_like_scene("{a binary STL's header}" + std::string(61, '\0')));
  EXPECT_FALSE(looks_like_scene(""));
}

TEST(SceneErrors, UnknownWordsSuggestTheNearest) {
  expect_object_error(R"("material": {^"colour": "#ffffff"})",
                      R"(material/colour: unknown key "colour"; did you mean "color"?)");
  expect_error(R"({"image": {^"Widht": 1}})", R"(/image/Widht: unknown key "Widht"; did you mean "width"?)");
  expect_error(R"({"lights": [{^"pos": 1}]})",
               R"(/lights/0/pos: unknown key "pos"; did you mean "position"?)");
  expect_object_error(R"("state": {"blend": {"src": ^"GL_SRC_ALPHA"}})",
                      R"(state/blend/src: unknown value "GL_SRC_ALPHA"; did you mean "src_alpha"?)");
  expect_error(
      R"({"meshes": {"ball": {"shape": "sphere"}, "a/b": {"shape": "box"}}, "objects": [{"mesh": ^"bal"}]})",
      R"(/objects/0/mesh: unknown mesh "bal"; did you mean "ball"?)");
  expect_object_error(R"("material": ^"oak")", R"(material: unknown material "oak"; the scene defines none)");
  EXPECT_THAT(error_of(R"({"materials": {"caf\u00e9": {}}, "objects": [{"material": "cafe\u0301"}]})"),
              HasSubstr("encoded differently"));
  expect_object_error(R"("cell": ^"hall")", "cell: unknown cell");
  expect_object_error(R"("state": {"targets": {"t": ^{}}})", "state/targets/t: unknown target");
  EXPECT_THAT(error_of(with_object(R"("mesh": {"shape": "teapot"})")),
              HasSubstr(R"(the choices are "plane", "box")"));
  expect_error(R"({"materials": {"a/b": {"shading": ^1}}})", "/materials/a~1b/shading: expected \"unlit\"");
}

TEST(SceneErrors, WrongValuesSayWhatWasExpected) {
  expect_error("^[]", "expected an object {...}, not a list of 0");
  expect_error(R"({"image": {"width": ^1.5}})",
               "/image/width: expected a whole number from 1 to 131072, not 1.5");
  expect_error(R"({"image": {"width": ^"wide"}})", "/image/width: expected a whole number");
  expect_error(R"({"image": {"antialias": ^65}})",
               "/image/antialias: expected a whole number from 1 to 64 or an object");
  expect_error(R"({"image": {"depth_bits": ^12}})",
               "/image/depth_bits: expected a multiple of 8 from 8 to 24 or \"float\"");
  expect_error(
      R"({"image": {"background": ^"#12345g"}})",
      R"(/image/background: expected "#rrggbb", "#rrggbbaa", a colour's name or a list of 3 or 4 numbers)");
  expect_error(R"({"image": {"background": [^255, 0, 0]}})",
               "/image/background/0: expected a number from 0 to 1, not 255");
  expect_error(R"({"camera": {"eye": ^[1, 2]}})",
               "/camera/eye: expected a list of 3 numbers, not a list of 2");
  expect_error(R"({"camera": {"eye": [1, 2, ^1e39]}})", "/camera/eye/2: 1e+39 is too large");
  expect_error(R"({"new_key": 1, "version": ^2})", "/version: this scene needs a newer rastr");
  expect_error(R"({"version": ^0})", "/version: expected");
  expect_error(R"({"lights": [^{}]})", "/lights/0: the key \"type\" is missing");
}

TEST(SceneErrors, ImpossibleValues) {
  expect_object_error(R"("state": {"point_size": ^0})", "state/point_size: expected a number above 0");
  expect_object_error(R"("state": {"line_width": ^1e-60})", "state/line_width: expected a number above 0");
  expect_object_error(R"("state": {"line_width": ^5000})",
                      "state/line_width: a point or line is at most 4096");
  expect_object_error(R"("state": {"scissor": [0, 0, ^-1, 1]})", "state/scissor/2: a width or height");
  expect_object_error(R"("state": {"fog": ^{"start": 1}})", "state/fog: start and end must differ");
  expect_object_error(R"("transform": [{"rotate": {"axis": ^[0, 0, 0], "angle": 1}}])",
                      "transform/0/rotate/axis: a direction can't be zero");
  expect_object_error(R"("transform": [{"scale": 1e30}, ^{"scale": 1e30}])",
                      "transform/1: the product of the transforms");
  expect_object_error(R"("transform": [{"scale": 1e30}], "children": [{"transform": ^[{"scale": 1e30}]}])",
                      "children/0/transform: the product of the transforms");
  expect_object_error(R"("section": {"plane": ^[0, 0, 0, 1]})", "section/plane: a plane's");
  expect_error(R"({"camera": {"eye": ^[0, 0, 0]}})", "/camera/eye: the eye is at the target");
  expect_error(R"({"camera": {"projection": {"near": ^0}}})",
               "/camera/projection/near: near must be above 0");
  expect_error(R"({"camera": {"projection": {"near": 2, "far": ^2}}})",
               "/camera/projection/far: far must be greater");
  expect_error(R"({"camera": {"projection": {"fov": ^180}}})",
               "/camera/projection/fov: expected a number above 0 and below 180");
  expect_error(R"({"camera": {"projection": ^{"type": "frustum", "left": 1}}})",
               "/camera/projection: the key \"right\" is missing");
  expect_error(R"({"targets": {"../x": ^{}}})", "/targets/..~1x: a target's name goes into a file name");
  expect_error(R"({"targets": {"Depth": ^{}}})", "/targets/Depth: the name \"Depth\" is taken");
  expect_error(R"({"cells": {"a": {"min": [0, 2, 0], "max": ^[1, 1, 1]}}})",
               "/cells/a/max: max can't be below min");
}

TEST(SceneErrors, BadMeshesAndTextures) {
  const std::string mesh = R"("mesh": {"positions": [[0, 0, 0], [1, 0, 0], [0, 1, 0]], )";
  expect_object_error(mesh + R"("indices": [0, 1, ^3]})", "mesh/indices/2: index 3 is out of range");
  expect_object_error(mesh + R"("indices": [0, 1, ^-1]})", "mesh/indices/2: expected a whole number");
  expect_object_error(mesh + R"("indices": ^[0, 1]})", "mesh/indices: this primitive takes a multiple of 3");
  expect_object_error(mesh + R"("uvs": ^[[0, 0]]})",
                      "mesh/uvs: expected one for each of the 3 positions, not 1");
  expect_object_error(mesh + R"("primitive": "polygon", "contours": ^[4]})",
                      "mesh/contours: the contours add up to 4");
  expect_object_error(R"("mesh": ^{})", R"(mesh: expected one of the keys "file", "shape" or "positions")");
  expect_error(R"({"textures": {"t": {"pixels": [["#000000"], ^["#000000", "#000000"]]}}})",
               "/textures/t/pixels/1: this row has 2");
  expect_error(
      R"({"textures": {"t": {"ramp": [{"at": 1, "color": "#000000"}, {"at": ^0, "color": "#000000"}]}}})",
      "/textures/t/ramp/1/at: the stops must be in rising order");
  expect_object_error(
      R"("material": {"texture": {"slices": [{"pixels": [["#000000"]]}, ^{"pixels": [["#000000"], ["#000000"]]}]}})",
      "material/texture/slices/1: this slice is 1x2, but the first is 1x1");
}

TEST(SceneErrors, AKeyWithNoEffectIsRefused) {
  expect_error(R"({"camera": {"projection": {"type": "orthographic", ^"fov": 30}}})",
               R"(/camera/projection/fov: "fov" has no effect on a projection of type orthographic)");
  expect_error(R"({"camera": {"eye": [1, 1, 1], ^"view": "top"}})",
               R"(/camera/view: "view" has no effect on a camera with an eye)");
  expect_error(R"({"lights": [{"type": "ambient", ^"shadow": true}]})",
               "/lights/0/shadow: \"shadow\" has no effect");
  expect_error(R"({"objects": [], "passes": ^[]})", "/passes: \"passes\" can't go together");
  expect_object_error(R"("material": {^"roughness": 1})",
                      "material/roughness: \"roughness\" has no effect with phong");
  expect_object_error(R"("material": {"texture": {"procedural": "wood", ^"wrap": "clamp"}})",
                      "material/texture/wrap: \"wrap\" has no effect on a wood texture");
  expect_object_error(R"("material": {"bump_scale": ^1})",
                      "material/bump_scale: this has no effect without bump_map");
  expect_object_error(R"("mesh": {"shape": "box", ^"segments": 8})",
                      "mesh/segments: \"segments\" has no effect on a box");
  expect_object_error(R"("transform": [{"scale": 2, ^"translate": [1, 1, 1]}])",
                      "transform/0/translate: \"translate\" can't go together");
  EXPECT_EQ(
      error_of(with_object(
          R"("material": {"shading": "unlit", "specular": "#ffffff", "shininess": 1, "alpha_cutoff": 1})")),
      "");
}

TEST(SceneLimits, EachNamesItsFlag) {
  EXPECT_THAT(error_of(R"({"image": {"width": 100000, "height": 100000}})"), HasSubstr("--max-image-pixels"));
  EXPECT_THAT(error_of(R"({"image": {"width": 9999, "height": 9999}, "exposure": {"frames": 1000}})"),
              HasSubstr("--max-samples"));
  const std::string boxes = R"({"objects": [{"mesh": {"shape": "box"}}, {"mesh": {"shape": "box"}}]})";
  Limits limits;
  limits.triangles.max = 24;
  EXPECT_EQ(error_of(boxes, {}, limits), "");
  limits.triangles.max = 23;
  EXPECT_THAT(error_of(boxes, {}, limits), HasSubstr("/objects/1/mesh: 24 triangles"));
  limits = {};
  limits.instances.max = 1;
  EXPECT_THAT(error_of(boxes, {}, limits), HasSubstr("--max-instances"));
  limits.texture_pixels.max = 1;
  EXPECT_THAT(error_of(R"({"textures": {"t": {"pixels": [["#000000", "#000000"]]}}})", {}, limits),
              HasSubstr("--max-texture-pixels"));
}

TEST(SceneLimits, ShadowMapsCountAsTextures) {
  const std::string light = R"({"type": "directional", "shadow": {"size": 8192}})";
  std::string lights = light;
  for (int i = 0; i < 4; ++i) lights += "," + light;
  EXPECT_THAT(error_of(R"({"lights": [)" + lights + "]}"), HasSubstr("--max-texture-pixels"));
}

TEST(SceneLimits, Nesting) {
  const auto tree = [](int depth) {
    std::string text = R"({"objects": [)";
    for (int i = 0; i < depth; ++i) text += R"({"children": [)";
    for (int i = 0; i < depth; ++i) text += "]}";
    return text + "]}";
  };
  EXPECT_EQ(error_of(tree(250)), "");
  EXPECT_THAT(error_of(tree(300)), HasSubstr("--max-nesting"));
  EXPECT_THAT(error_of(std::string(1'000'000, '[')), HasSubstr("--max-nesting"));
  Limits limits;
  limits.nesting.max = 1'000'000;
  EXPECT_EQ(error_of(tree(990), {}, limits), "");
  EXPECT_THAT(error_of(tree(100'000), {}, limits), HasSubstr("1000 levels"));
}

TEST(SceneEncoding, TextThatIsNotUtf8IsReadWithAWarning) {
  const auto named = [](const std::string& name) { return "\n" + with_object(R"("name": ")" + name + '"'); };
  EXPECT_EQ(scene_of(named("caf\xe9")).passes[0].objects[0].name, "caf\u00e9");
  for (const char* legacy : {"caf\xe9", "\xd6\xd0\xce\xc4"}) {  // Latin-1 and GBK
    EXPECT_THAT(warnings_about(named(legacy)),
                ::testing::ElementsAre(HasSubstr("s.json: line 2 is not valid UTF-8")));
  }
  EXPECT_THAT(warnings_about("\xef\xbb\xbf" + named("\u4e2d\u6587")), ::testing::IsEmpty());
}

TEST(SceneWarnings, NameAKeyThatAnotherLeavesWithoutEffect) {
  const auto material = [](const std::string& keys) { return with_object(R"("material": {)" + keys + "}"); };
  const auto texture = [&](const std::string& keys) {
    return material(R"("texture": {"pixels": [["red"]], )" + keys + "}");
  };
  const std::vector<std::array<std::string, 4>> cases{
      {material(R"("alpha_cutoff": 0.3)"), "alpha_cutoff", "/objects/0/material/alpha_mode", "mask"},
      {material(R"("shading": "pbr", "shininess": 9)"), "shininess", "/objects/0/material/shading", "phong"},
      {texture(R"("max_anisotropy": 4)"), "max_anisotropy", "/objects/0/material/texture/filter",
       "anisotropic"},
      {texture(R"("border_color": "red")"), "border_color", "/objects/0/material/texture/wrap", "border"},
      {R"({"ground": {"grid_spacing": 2}})", "grid_spacing", "/ground/grid", "true"}};
  for (const auto& [text, key, pointer, remedy] : cases) {
    EXPECT_THAT(warnings_about(text), ::testing::ElementsAre(HasSubstr(key + "\" has no effect")));
    EXPECT_THAT(warnings_about(print_scene({"s.json", text, {{pointer, remedy}}}, {})), ::testing::IsEmpty());
  }
  EXPECT_THAT(warnings_about(material(R"("shininess": 9)"), {{"/objects/0/material/shading", "pbr"}}),
              ::testing::IsEmpty());
}

}  // namespace
}  // namespace rastr::scene_text

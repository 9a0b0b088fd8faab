// What a new user writes either works, or draws an error that shows the line to write.

#include <map>

#include "math/color_text.h"
#include "platform/strings.h"
#include "scene_file/hints/vocabulary.h"
#include "scene_text.h"

namespace rastr::scene_text {
namespace {

using ::testing::Not;

// `mistake` is a part of `scene`. The error must show `line`, and the scene must read with that in its place.
void expect_remedy(const std::string& before, const std::string& mistake, const std::string& after,
                   const std::string& line) {
  EXPECT_THAT(error_of(before + mistake + after), HasSubstr("rite " + line)) << mistake;
  EXPECT_NO_THROW(scene_of(before + line + after)) << line;
}

void expect_remedy_in(const std::string& key, const std::string& mistake, const std::string& line) {
  expect_remedy("{\"" + key + "\": {", mistake, "}}", line);
}

void expect_object_remedy(const std::string& mistake, const std::string& line) {
  expect_remedy(R"({"objects": [{)", mistake, "}]}", line);
}

TEST(FirstGuess, WordsOfOtherProgramsShowTheLine) {
  expect_remedy_in("camera", R"("position": [1, 2, 3])", R"("eye": [1, 2, 3])");
  expect_remedy_in("camera", R"("lookAt": {"x": 1, "y": 2, "z": 3})", R"("target": [1, 2, 3])");
  expect_remedy_in("camera", R"("fov": 30)", R"("projection": {"fov": 30})");
  expect_remedy_in("camera", R"("yfov": 0.7)", R"("projection": {"fov": 45})");  // not its radians
  expect_remedy("{", R"("background": "#fff")", "}", R"("image": {"background": "#fff"})");
  expect_object_remedy(R"("color": 16744448)", R"("material": {"color": "#ff8000"})");
  expect_object_remedy(R"("location": [1, 2, 3])", R"("transform": [{"translate": [1, 2, 3]}])");
  expect_object_remedy(R"("castShadow": false)", R"("casts_shadow": false)");
  expect_remedy(R"({"objects": [{"mesh": {)", R"("shape": "cube")", "}}]}", R"("shape": "box")");
  expect_remedy(R"({"lights": [{)", R"("type": "SUN")", "}]}", R"("type": "directional")");
  expect_remedy(R"({"materials": {"m": {)", R"("type": "MeshStandardMaterial")", "}}}",
                R"("shading": "pbr")");
}

TEST(FirstGuess, KeysOneLevelOffShowTheirPlace) {
  expect_remedy("{", R"("width": 64)", "}", R"("image": {"width": 64})");
  expect_remedy_in("camera", R"("near": 2)", R"("projection": {"near": 2})");
  expect_object_remedy(R"("scale": 2)", R"("transform": [{"scale": 2}])");
  expect_object_remedy(R"("shape": "cone")", R"("mesh": {"shape": "cone"})");
  EXPECT_THAT(error_of(with_object(R"("mesh": {"shape": "box", "material": {}})")),
              HasSubstr(R"(write "material": {} in the object)"));
  EXPECT_THAT(error_of(R"({"image": {"time": 1}})"), HasSubstr(R"(write "time": 1 at the top level)"));
}

TEST(FirstGuess, ValuesInAnotherFormAreRewritten) {
  expect_remedy_in("image", R"("background": [255, 128, 0])", R"("background": "#ff8000")");
  expect_remedy("{", R"("camera": "front")", "}", R"("camera": {"view": "front"})");
  expect_object_remedy(R"("transform": {"position": [1, 0, 0], "scale": 2})",
                       R"("transform": [{"scale": 2}, {"translate": [1, 0, 0]}])");
  EXPECT_THAT(error_of(with_object(R"("material": {"roughness": 0.2})")), HasSubstr(R"("shading": "pbr")"));
}

TEST(FirstGuess, NothingIsSuggestedSoonerThanSomethingWrong) {
  for (const std::string& scene : {with_object(R"("mesh": {"shape": "dome"})"), with_object(R"("mass": 2)"),
                                   with_object(R"("tags": [])"), std::string(R"({"playground": 1})"),
                                   std::string(R"({"camera": {"iso": 100}})")}) {
    EXPECT_THAT(error_of(scene), HasSubstr("unknown")) << scene;
    EXPECT_THAT(error_of(scene), Not(HasSubstr("did you mean"))) << scene;
    EXPECT_THAT(error_of(scene), Not(HasSubstr("rite "))) << scene;
  }
}

TEST(FirstGuess, ColorsTakeTheNamesAndShortFormsOfCss) {
  const auto background = [](const std::string& color) {
    return scene_of(R"({"image": {"background": ")" + color + "\"}}").image.background;
  };
  EXPECT_EQ(background("orange"), background("#ffa500"));
  EXPECT_EQ(background("steelblue"), background("#4682b4"));
  EXPECT_EQ(background("#f80"), background("#ff8800"));
  EXPECT_EQ(background("f808"), background("#ff880088"));
  EXPECT_EQ(background("transparent"), Color(0));
  EXPECT_EQ(named_colors().size(), 149);
  EXPECT_THAT(error_of(R"({"image": {"background": "oragne"}})"), HasSubstr(R"(did you mean "orange"?)"));
}

TEST(FirstGuess, OneKeyGivesAGroundOrShadows) {
  EXPECT_EQ(scene_of(R"({"ground": true})").passes[0].ground->shadow, 0.5F);
  EXPECT_EQ(scene_of(R"({"ground": true})", {{"/ground/grid", "true"}}).passes[0].ground->shadow, 0.5F);
  const std::vector<Light> rig = scene_of(R"({"shadows": true})").passes[0].lights;
  ASSERT_EQ(rig.size(), studio_lights().size());
  EXPECT_EQ(rig[1].direction, studio_lights()[1].direction);
  EXPECT_TRUE(!rig[0].shadow && rig[1].shadow);
  const std::vector<Light> own =
      scene_of(R"({"shadows": true, "lights": [{"type": "spot"}, {"type": "point", "shadow": false}]})")
          .passes[0]
          .lights;
  EXPECT_TRUE(own[0].shadow && !own[1].shadow);
}

TEST(FirstGuess, AMeshMayBeAShapeOrAFile) {
  const auto triangles = [](const std::string& scene) {
    return scene_of(scene).passes[0].objects[0].model->pieces[0].mesh->primitive_count();
  };
  EXPECT_EQ(triangles(R"({"objects": [{"mesh": "box"}]})"), 12);
  EXPECT_EQ(triangles(R"({"meshes": {"box": "plane"}, "objects": [{"mesh": "box"}]})"), 2);
  EXPECT_EQ(triangles(R"({"objects": [{"mesh": "/usr/share/assimp/models/OBJ/box.obj"}]})"), 12);
  EXPECT_THAT(error_of(with_object(R"("mesh": "part.stl")")), HasSubstr(R"(the file "part.stl" is missing)"));
  expect_object_remedy(R"("mesh": "cube")", R"("mesh": "box")");
  expect_object_remedy(R"("material": "red")", R"("material": {"color": "red"})");
}

TEST(FirstGuess, EveryForeignKeyLeadsToAKeyOfTheFormat) {
  const std::map<std::string_view, std::pair<std::string, std::string>> places{
      {"scene", {"{", "}"}},
      {"image", {R"({"image": {)", "}}"}},
      {"camera", {R"({"camera": {)", "}}"}},
      {"object", {R"({"objects": [{)", "}]}"}},
      {"material", {R"({"materials": {"m": {)", "}}}"}},
      {"light", {R"({"lights": [{"type": "spot", )", "}]}"}},
      {"label", {R"({"labels": [{)", "}]}"}}};
  for (const scene_format::KeySynonym& entry : scene_format::key_synonyms()) {
    const auto place = places.find(entry.record);
    if (place == places.end()) continue;
    for (const std::string& word : split(entry.words, ' ')) {
      const std::string error =
          error_of(place->second.first + "\"" + word + "\": null" + place->second.second);
      const std::string last = split(split(entry.path, ':').back(), '/').back();
      EXPECT_THAT(error, HasSubstr(entry.path.empty() ? std::string(entry.note) : "\"" + last + "\""))
          << word;
      EXPECT_THAT(error, Not(HasSubstr("choices"))) << word;
    }
  }
}

}  // namespace
}  // namespace rastr::scene_text

// Keyframes, and the names of objects in pointers.

#include <random>

#include "math/transform.h"
#include "scene_file/scene_reader.h"
#include "scene_text.h"
#include "support/loading.h"
#include "support/temp_folder.h"

namespace rastr::scene_text {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

std::string keyframed(const std::string& tracks, const std::string& more = "") {
  return R"({"objects": [{"name": "a", "mesh": {"shape": "box"}}, {"name": "b", "children": [{"name": "c"}]}],
    "keyframes": {)" +
         tracks + "}" + more + "}";
}

Scene scene_at(double time, const std::string& tracks, Edits edits = {}) {
  edits.push_back({"/time", std::to_string(time)});
  return scene_of(keyframed(tracks), edits);
}

DVec3 place_of(const Object& object) {
  return transform_point(object.parent_from_object, DVec3(0));
}

// `keys` move one number, which the scene keeps as a double.
double azimuth_at(double time, const std::string& keys) {
  return scene_at(time, R"("/camera/azimuth": )" + keys).passes[0].camera.orbit->azimuth_degrees;
}

std::vector<std::string> warnings_of(const std::string& text, const Edits& edits) {
  Loading context;
  read_scene({"s.json", text, edits}, context);
  return context.warnings;
}

TEST(Keyframes, NumbersMixLinearlyAndTheEndsHold) {
  const std::string keys = "[[1, 10], [3, 30], [3, 100], [4, 0]]";
  for (const auto& [time, value] : {std::pair(-5.0, 10), {1, 10}, {1.5, 15}, {3, 100}, {3.75, 25}, {9, 0}})
    EXPECT_EQ(azimuth_at(time, keys), value) << time;
  const std::string looped = R"({"keys": [[1, 10], [3, 30]], "loop": true})";
  for (const double time : {-2.5, 1.5, 101.5}) EXPECT_EQ(azimuth_at(time, looped), 15) << time;
}

TEST(Keyframes, VectorsAndColoursMixAndTheRestSteps) {
  const Scene scene = scene_at(1, R"(
    "/objects/a/transform/0/translate": [[0, [0, 4, 8]], [4, [4, 0, 0]]],
    "/image/background": [[0, "#ff0000"], [4, [0, 0, 1, 0]]],
    "/image/width": [[0, 10], [4, 17]],
    "/visibility": [[0, "painter"], [1.01, "warnock"]],
    "/objects/b/name": [[0, "#000000"], [2, "#ffffff"]],
    "/objects/a/casts_shadow": [[0, true], [1, false]])");
  const Pass& pass = scene.passes[0];
  EXPECT_EQ(place_of(pass.objects[0]), DVec3(1, 3, 6));
  EXPECT_EQ(scene.image.background, Color(0.75, 0, 0.25, 0.75));
  EXPECT_EQ(scene.image.width, 12);
  EXPECT_EQ(pass.visibility, Visibility::painter);
  EXPECT_EQ(pass.objects[1].name, "#000000");
  EXPECT_FALSE(pass.objects[0].casts_shadow);
}

TEST(Keyframes, EasingFollowsTheBezierCurvesOfCss) {
  const std::vector<std::pair<std::string, DVec4>> curves{{R"("ease")", {0.25, 0.1, 0.25, 1}},
                                                          {R"("ease_in")", {0.42, 0, 1, 1}},
                                                          {R"("ease_out")", {0, 0, 0.58, 1}},
                                                          {R"("ease_in_out")", {0.42, 0, 0.58, 1}},
                                                          {"[0.3, -1, 0.6, 2]", {0.3, -1, 0.6, 2}}};
  for (const auto& [easing, points] : curves) {
    for (const double t : {0.1, 0.5, 0.8}) {
      const auto bernstein = [t](double first, double second) {
        return 3 * (1 - t) * (1 - t) * t * first + 3 * (1 - t) * t * t * second + t * t * t;
      };
      const double time = bernstein(points.x, points.z);
      const double expected = bernstein(points.y, points.w);
      EXPECT_NEAR(azimuth_at(time, "[[0, 0, " + easing + "], [1, 1]]"), expected, 1e-5) << easing;
      EXPECT_NEAR(azimuth_at(time, R"({"keys": [[0, 0], [1, 1]], "easing": )" + easing + "}"), expected,
                  1e-5);
    }
  }
  EXPECT_EQ(azimuth_at(0.99, R"([[0, 5, "step"], [1, 9]])"), 5);
  const Scene overshot =
      scene_at(0.8, R"("/image/background": [[0, "#000000", [0, 3, 1, 3]], [1, "#ffffff"]])");
  EXPECT_EQ(overshot.image.background, Color(1));
}

TEST(Keyframes, OfTheTimeChangeWhatModelsAndTexturesSee) {
  const Scene scene = scene_at(1, R"("/time": [[0, 0], [4, 1]], "/image/width": [[0, 10], [2, 20]])");
  EXPECT_EQ(scene.time, 0.25);
  EXPECT_EQ(scene.image.width, 15);
}

TEST(Keyframes, YieldToAnEditOfTheSameValue) {
  const std::string track = R"("/objects/a/transform/0/translate": [[0, [0, 0, 0]], [2, [2, 4, 6]]])";
  const auto place = [&](const Edits& edits) {
    return place_of(scene_at(1, track, edits).passes[0].objects[0]);
  };
  EXPECT_EQ(place({{"/objects/0/transform/0/translate", "[7, 7, 7]"}}), DVec3(7));
  EXPECT_EQ(place({{"/objects/a/transform", R"([{"translate": [0, 0, 0]}, {"scale": 2}])"}}), DVec3(2, 4, 6));
  EXPECT_EQ(place({{"/objects/a/transform/0/translate/1", "9"}}), DVec3(1, 9, 3));
  EXPECT_EQ(place({{"/objects/0", "null"}}), DVec3(0));
}

TEST(Keyframes, MistakesNameTheirPlace) {
  const auto error = [](const std::string& tracks) { return error_of(keyframed(tracks)); };
  EXPECT_THAT(error(R"("/camera/azimuth": [[1, 0], [0, 1]])"), HasSubstr("order of their times"));
  EXPECT_THAT(error(R"("/camera/azimuth": [0, 1])"), HasSubstr("a keyframe is [time, value]"));
  EXPECT_THAT(error(R"("/camera/azimuth": [])"), HasSubstr("at least 1"));
  EXPECT_THAT(error(R"("/camera/azimuth": [[0, 1, "ease-in"]])"), HasSubstr("ease_in"));
  EXPECT_THAT(error(R"("/camera/azimuth": [[0, 1, [2, 0, 1, 1]]])"), HasSubstr("from 0 to 1"));
  EXPECT_THAT(error(R"("/image/width": [[0, 1], [9, 0]])"), HasSubstr("/keyframes/~1image~1width/1/1"));
  EXPECT_THAT(error(R"("image/width": [[0, 1]])"), HasSubstr("starts with /"));
  EXPECT_THAT(error(R"("/keyframes/x": [[0, 1]])"), HasSubstr("themselves"));
  EXPECT_THAT(
      error(R"("/camera/azimut": [[0, 1]])"),
      ::testing::AllOf(HasSubstr("s.json:2:"), HasSubstr("azimuth"), HasSubstr("keyframes, at time 0")));
  EXPECT_THAT(warnings_of(keyframed(R"("/objects/a/transform/0/scale": [[0, 1], [1, [1, 2, 1]]])"), {}),
              ElementsAre(HasSubstr("jump")));
}

TEST(Keyframes, AnExposureHoldsTheSceneAtEachInstant) {
  const std::string track = R"("/objects/a/transform/0/translate": [[0, [0, 0, 0]], [8, [8, 0, 0]]])";
  std::vector<double> places;
  const Scene scene = scene_at(3, track, {{"/exposure", R"({"frames": 4, "shutter": 2})"}});
  for (const Pass& instant : scene.passes[0].instants) places.push_back(place_of(instant.objects[0]).x);
  EXPECT_THAT(places, ElementsAre(2.25, 2.75, 3.25, 3.75));
  EXPECT_THAT(scene_at(20, track, {{"/exposure", "true"}}).passes[0].instants, IsEmpty());
  EXPECT_THAT(scene_at(3, track, {{"/exposure/shutter", "0"}}).passes[0].instants, IsEmpty());
}

TEST(Keyframes, LaterReadingsShareWhatDoesNotMove) {
  const testing::TempFolder folder;
  folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  const std::string text = R"({"objects": [{"mesh": {"file": "a.obj"}}, {"mesh": {"shape": "sphere"}},
    {"mesh": {"positions": [[0,0,0], [1,0,0], [0,1,0]]}, "material": {"texture": {"pixels": [["#ff0000"], ["#00ff00"]]}}},
    {"mesh": {"positions": [[0,0,0], [1,0,0], [0,1,0]]}}],
    "keyframes": {"/objects/3/mesh/positions/1/0": [[0, 1], [1, 5]]}})";
  Loading context;
  const SceneReader reader({folder.path("s.json"), text}, context);
  const Scene later = reader.read(0.5, context);
  const std::vector<Object>& before = reader.start().passes[0].objects;
  const std::vector<Object>& after = later.passes[0].objects;
  for (size_t i = 0; i < 3; ++i)
    EXPECT_EQ(before[i].model->pieces[0].mesh, after[i].model->pieces[0].mesh) << i;
  EXPECT_EQ(before[2].material->texture->frames, after[2].material->texture->frames);
  EXPECT_EQ(after[3].model->pieces[0].mesh->bounds.max.x, 3);
}

TEST(Pointers, TakeAnObjectsName) {
  const std::string text = keyframed("");
  const Scene scene =
      scene_of(text, {{"/objects/b/children/c/transform/0/translate", "[1, 2, 3]"}, {"/objects/a", "null"}});
  ASSERT_EQ(scene.passes[0].objects.size(), 1);
  EXPECT_EQ(place_of(scene.passes[0].objects[0].children[0]), DVec3(1, 2, 3));
  EXPECT_FALSE(scene_of(R"({"passes": [{"objects": [{"name": "1"}, {"name": "x/y"}]}]})",
                        {{"/passes/0/objects/x~1y/casts_shadow", "false"}, {"/passes/0/objects/1/name", "z"}})
                   .passes[0]
                   .objects[1]
                   .casts_shadow);
  EXPECT_THAT(error_of(text, {{"/objects/lamp/edges", "true"}}), HasSubstr(R"(unknown object "lamp")"));
  EXPECT_THAT(error_of(text, {{"/objects/c/edges", "true"}}), HasSubstr("write /objects/b/children/c"));
  EXPECT_THAT(error_of(text, {{"/objects/1/name", "a"}, {"/objects/a/edges", "true"}}),
              HasSubstr("both named"));
}

// Long lists and tables are indexed, and each track can outdate the index for the next.
TEST(Pointers, FollowNamesThatEarlierTracksChange) {
  std::string objects = R"({"name": "o0"})";
  for (int i = 1; i < 40; ++i) objects += R"(, {"name": "o)" + std::to_string(i) + R"("})";
  const auto scene_with = [&](const std::string& last_track) {
    return R"({"objects": [)" + objects + R"(], "keyframes": {"/objects/o30/name": [[0, "renamed"]],
      "/objects/o3": [[0, null]], "/objects/-": [[0, {"name": "added"}]], "/objects/5": [[0, {"name": "o7"}]],
      "/objects/renamed/framed": [[0, false]], "/objects/added/framed": [[0, false]], ")" +
           last_track + R"(/framed": [[0, false]]}})";
  };
  const Scene scene = scene_of(scene_with("/objects/o20"));
  std::vector<std::string> unframed;
  for (const Object& object : scene.passes[0].objects) {
    if (!object.framed) unframed.push_back(object.name);
  }
  EXPECT_THAT(unframed, ElementsAre("o20", "renamed", "added"));
  EXPECT_THAT(error_of(scene_with("/objects/o30")), HasSubstr(R"(unknown object "o30")"));
  EXPECT_THAT(error_of(scene_with("/objects/o7")), HasSubstr("objects 5 and 6 are both named"));
}

TEST(Pointers, CountAndNameOnlyWhatEarlierRemovalsLeave) {
  std::string list = R"({"name": "o0"})";
  for (int i = 1; i < 20; ++i) list += R"(, {"name": "o)" + std::to_string(i) + R"("})";
  const std::string start = R"({"objects": [{"name": "all", "children": [)" + list + "]}]";
  Edits edits;
  std::string tracks;
  for (const std::string step : {"o0", "0", "o10", "8", "o19", "14", "50"}) {
    edits.push_back({"/objects/all/children/" + step, "null"});
    tracks += "\"" + edits.back().pointer + R"(": [[0, null]], )";
  }
  const std::array scenes{scene_of(start + "}", edits),
                          scene_of(start + R"(, "keyframes": {)" + tracks + "}}")};
  for (const Scene& scene : scenes) {
    std::string names;
    for (const Object& object : scene.passes[0].objects[0].children) names += object.name;
    EXPECT_EQ(names, "o2o3o4o5o6o7o8o9o12o13o14o15o16o17");
  }
  edits.push_back({"/objects/o2/framed", "false"});
  EXPECT_THAT(error_of(start + "}", edits), HasSubstr("write /objects/all/children/o2"));
}

TEST(Pointers, TheIndexOfNamesAgreesWithAPlainSearch) {
  using scene_format::Json;
  for (const bool is_list : {true, false}) {
    std::mt19937 random(1);
    const auto any_name = [&] { return "n" + std::to_string(random() % 40); };
    Json container = is_list ? Json::array({}) : Json::object();
    std::vector<std::string> names;
    for (int step = 0; step < 3000; ++step) {
      const std::string name = any_name();
      const Json child = Json::object({{"name", name}});
      const size_t position = random() % std::max<size_t>(names.size(), 1);
      const auto at = names.begin() + static_cast<ptrdiff_t>(position);
      if (names.size() < 10 + random() % 50) {
        container.add(name, child);
        names.push_back(name);
      } else if (is_list && random() % 2 == 0) {
        container.mutable_child(position) = child;
        *at = name;
      } else if (random() % 8 != 0) {
        container.erase_child(position);
        names.erase(at);
      } else {
        if (is_list) std::ranges::reverse(container.mutable_items());
        if (!is_list) std::ranges::reverse(container.mutable_members());
        std::ranges::reverse(names);
      }
      if (random() % 2 == 0) continue;
      const std::string wanted = any_name();
      std::vector<size_t> expected;
      for (size_t i = 0; i < names.size() && expected.size() < 2; ++i) {
        if (names[i] == wanted) expected.push_back(i);
      }
      ASSERT_EQ(container.children_named(wanted), expected) << step;
    }
  }
}

TEST(Pointers, AnEditToWhatNothingUsesGivesAWarning) {
  const std::string text = R"({"materials": {"brass": {}, "spare": {"texture": "wood"}},
    "textures": {"wood": {"procedural": "wood"}}, "objects": [{"mesh": {"shape": "box"}, "material": "brass"}]})";
  EXPECT_THAT(warnings_of(text, {{"/materials/brass/color", "#ff0000"}}), IsEmpty());
  EXPECT_THAT(warnings_of(text, {{"/materials/bras/color", "#ff0000"}}),
              ElementsAre(::testing::AllOf(HasSubstr(R"(material "bras")"), HasSubstr(R"(mean "brass")"))));
  EXPECT_THAT(warnings_of(text, {{"/textures/wood/seed", "2"}}), ElementsAre(HasSubstr(R"(texture "wood")")));
  EXPECT_THAT(warnings_of(text, {{"/meshes/new/shape", "cone"}}), ElementsAre(HasSubstr(R"(mesh "new")")));
  EXPECT_THAT(warnings_of(text, {{"/materials/new/color", "#ff0000"}, {"/objects/0/material", "new"}}),
              IsEmpty());
  EXPECT_THAT(warnings_of(text, {{"/textures/wood/seed", "2"},
                                 {"/keyframes", R"({"/objects/0/material": [[0, "brass"], [1, "spare"]]})"}}),
              IsEmpty());
}

}  // namespace
}  // namespace rastr::scene_text

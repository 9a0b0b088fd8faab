#include <cmath>

#include "platform/error.h"
#include "render/camera/sequence_extent.h"
#include "support/drawing.h"

namespace rastr::testing {
namespace {

// Blue text without a halo, so that the blue channel is the labels'.
std::string blue_label(const std::string& keys) {
  return R"({"color": "blue", "halo": false, )" + keys + "}";
}

std::string labelled_canvas(const std::string& keys) {
  return canvas(200, 100, R"("labels": [)" + blue_label(keys) + "]");
}

std::string red_box(const std::string& keys) {
  return R"({"image": {"width": 240, "height": 180}, )" + keys + R"(,
    "objects": [{"mesh": "box", "material": {"shading": "unlit", "color": "red"}, "transform": [{"scale": [4, 2, 1]}]}]})";
}

// "I" is a bar in the middle of its advance and of its line.
TEST(Labels, LieWhereTheirPointIsSeen) {
  EXPECT_LT(
      glm::distance(Drawing(labelled_canvas(R"("text": "I", "at": [60, 30, 0])")).centroid(), DVec2(60, 30)),
      0.6);
  EXPECT_LT(
      glm::distance(Drawing(labelled_canvas(R"("text": "I", "at": [0.75, 0.2])")).centroid(), DVec2(150, 20)),
      0.6);
  // At a distance of 4, a field of 90 degrees spans 8 units.
  const Drawing perspective(R"({"image": {"width": 80, "height": 80},
    "camera": {"eye": [0, 0, 4], "projection": {"fov": 90}},
    "labels": [{"text": "I", "at": [2, -1, 0]}, {"text": "behind the eye", "at": [0, 0, 9]}]})");
  EXPECT_LT(glm::distance(perspective.centroid(), DVec2(60, 30)), 0.6);
}

TEST(Labels, FollowANamedObject) {
  const Drawing drawing(canvas(
      200, 100, R"("objects": [{"name": "a", "transform": [{"scale": 10}, {"translate": [100, 20, 0]}]}],
    "labels": [{"text": "I", "object": "a", "at": [2, 3, 0]}])"));
  EXPECT_LT(glm::distance(drawing.centroid(), DVec2(120, 50)), 0.6);
}

TEST(Labels, NameTheFirstSuchObjectInTheirOwnPassOrElseInAny) {
  const auto centroid = [](const std::string& name) {
    return Drawing(canvas(200, 100,
                          R"("passes": [
      {"objects": [{"name": "a", "transform": [{"translate": [20, 20, 0]}]},
                   {"name": "b", "transform": [{"translate": [60, 70, 0]}]}]},
      {"objects": [{"children": [{"name": "a", "transform": [{"translate": [100, 40, 0]}]}]},
                   {"name": "a", "transform": [{"translate": [170, 80, 0]}]}],
       "labels": [)" + blue_label(R"("text": "I", "object": ")" + name + R"(")") +
                              "]}]"))
        .centroid();
  };
  EXPECT_LT(glm::distance(centroid("a"), DVec2(100, 40)), 0.6);
  EXPECT_LT(glm::distance(centroid("b"), DVec2(60, 70)), 0.6);
}

TEST(Labels, ALeaderJoinsThePointToTheText) {
  const auto area = [](const char* leader) {
    return Drawing(labelled_canvas(with(
        R"("text": "", "at": [20, 20, 0], "offset": [80, 60], "line_width": 2, "leader": $)", {leader})));
  };
  EXPECT_NEAR(area("true").total(), 100 * 2 + 3.14, 1);
  EXPECT_LT(glm::distance(area("true").centroid(), DVec2(60, 50)), 0.1);
  EXPECT_GT(area(R"("arrow")").total(), area("true").total() + 10);
}

TEST(Labels, AFreeTextStaysInThePicture) {
  for (const char* at : {"[110, 50, 0]", "[195, 50, 0]", "[5, 50, 0]"}) {
    const Rect box =
        Drawing(labelled_canvas(with(R"("text": "A remark", "at": $, "leader": true)", {at}))).box();
    EXPECT_TRUE(box.x > 0 && box.x_end() <= 200 && box.width > 80) << at;
  }
}

TEST(Labels, AHaloSurroundsTheText) {
  const Rect bare = Drawing(labelled_canvas(R"("text": "I", "at": "center")")).box();
  const Drawing rimmed(labelled_canvas(R"("text": "I", "at": "center")"),
                       {{"/labels/0/halo", R"({"width": 4, "color": "red"})"}});
  EXPECT_EQ(rimmed.box(), (Rect{bare.x - 4, bare.y - 4, bare.width + 8, bare.height + 8}));
  EXPECT_TRUE(is_color(rimmed.at(bare.x - 2, 50), {1, 0, 0, 1}));
}

TEST(Labels, ADimensionPrintsItsLength) {
  const std::string ends = R"("from": [20, 20, 0], "to": [140, 70, 0], )";
  const auto prints = [&](const std::string& keys, const std::string& text) {
    return same_bytes(Drawing(labelled_canvas(ends + keys)),
                      Drawing(labelled_canvas(ends + R"("text": ")" + text + "\"")));
  };
  EXPECT_TRUE(prints(R"("unit": "mm")", "130 mm"));
  EXPECT_TRUE(prints(R"("scale": 0.01, "decimals": 2, "text": "L = {length}")", "L = 1.30"));
  EXPECT_FALSE(prints(R"("unit": "mm")", "131 mm"));
}

TEST(Labels, OverallSizesAreThoseOfTheFramedObjects) {
  const std::string camera = R"("camera": {"view": "front", "projection": {"height": 6}}, )";
  const Drawing overall(
      red_box(camera + R"("dimensions": true)"),
      {{"/objects/-", R"({"mesh": "plane", "framed": false, "transform": [{"scale": 9}]})"}});
  const Drawing by_hand(red_box(camera + R"("labels": [{"from": [-2, -1, 0], "to": [2, -1, 0], "text": "4"},
                                                        {"from": [2, -1, 0], "to": [2, 1, 0], "text": "2"}])"));
  EXPECT_GT(decibels_between(overall, by_hand), 60);
  EXPECT_GT(overall.total(), Drawing(red_box(camera + R"("dimensions": false)")).total() + 500);
}

TEST(Labels, AFittedCameraLeavesRoomForThem) {
  const std::string labels = R"("labels": [)" +
                             blue_label(R"("text": "A long remark", "at": [2, 1, 0], "offset": [20, 10])") +
                             "," + blue_label(R"("text": "Above", "at": [0, 3, 0])") + "]";
  for (const char* view : {"three_quarter", "front", "isometric", "cabinet"}) {
    const Drawing drawing(red_box(labels), {{"/camera/view", view}});
    EXPECT_GT(drawing.box(2).width, 120) << view;
    const Rect all = drawing.box();
    EXPECT_TRUE(all.x > 0 && all.y > 0 && all.x_end() < 240 && all.y_end() < 180) << view;
    EXPECT_TRUE(all.width > 200 || all.height > 150) << view;
  }
  const Drawing titled(
      red_box(R"("labels": [)" + blue_label(R"("text": "Title", "at": "top", "size": 50)") + "]"));
  EXPECT_LE(titled.box(0).y_end(), titled.box(2).y);
}

TEST(Labels, ATurntableKeepsItsScale) {
  const std::string scene =
      red_box(R"("camera": {"view": "front", "steady": true}, "labels": [)" +
              blue_label(R"("text": "Remark", "at": [2, 0, 0], "leader": true, "size": 9)") + "]");
  const Rect first = Drawing(scene).box(0);
  for (const char* azimuth : {"70", "180", "265"}) {
    const Drawing turned(scene, {{"/camera/azimuth", azimuth}});
    EXPECT_EQ(turned.box(0).y, first.y);
    EXPECT_EQ(turned.box(0).height, first.height);
    EXPECT_TRUE(turned.box().x > 0 && turned.box().x_end() < 240);
  }
}

TEST(Labels, ViewportsOfOneSizeLeaveRoomForTheirOwnTitles) {
  std::string passes;
  for (int i = 0; i < 3; ++i) {
    const std::string title = blue_label(with(R"("text": "I", "at": "top", "size": $)", {i == 1 ? 30 : 8}));
    append(passes, with(R"({"viewport": [$, 0, 80, 80], "labels": [$],
      "objects": [{"mesh": "box", "material": {"shading": "unlit", "color": "$"}}]})",
                        {80 * i, title, i == 1 ? "#00ff00" : "red"}));
  }
  const Drawing drawing(R"({"image": {"width": 240, "height": 80}, "passes": [)" + passes + "]}");
  EXPECT_LT(drawing.box(1).height + 15, drawing.box(0).height);
  EXPECT_NEAR(drawing.centroid(0).x, drawing.centroid(1).x, 2);
}

TEST(Labels, TheFramesOfASequenceMeasureTheirRoomOnce) {
  std::vector<Scene> frames;
  for (const int x : {0, 3, 6})
    frames.push_back(
        scene_of(red_box(with(R"("labels": [{"text": "Remark", "at": [$, 0, 0], "leader": true}])", {x}))));
  const auto in_sequence = [&](Scene frame) {
    SequenceExtent extent(frames[0], false);
    for (const Scene& each : frames) extent.add(extent.measure(each));
    extent.apply_to(frame);
    return frame;
  };
  const Scene first = in_sequence(frames[0]);
  EXPECT_LT(Drawing(first).box(0).width, Drawing(frames[0]).box(0).width);
  const size_t measured = first.sequence_labels->overflows.size();
  EXPECT_GT(measured, 0);

  Scene second = frames[1];
  second.sequence_labels = first.sequence_labels;
  EXPECT_TRUE(same_bytes(render(second), render(in_sequence(frames[1]))));
  EXPECT_EQ(first.sequence_labels->overflows.size(), measured);
}

TEST(Labels, StripsGiveTheWholePicture) {
  const Scene scene =
      scene_of(canvas(8192, 600, R"("labels": [{"text": "Ж", "size": 500, "at": "center"}])"));
  const Frame whole = render(scene);
  int strips = 0;
  render_rows(scene, {}, [&](const Frame& rows) {
    ++strips;
    EXPECT_TRUE(std::equal(rows.color.pixels.begin(), rows.color.pixels.end(), whole.color.row(rows.top)));
  });
  EXPECT_GT(strips, 1);
}

TEST(Labels, EachViewportAndEachEyeHasItsOwn) {
  const Drawing panes(R"({"image": {"width": 200, "height": 50}, "camera": {"eye": [0, 0, 4]},
    "labels": [{"text": "I", "at": [0, 0, 0]}],
    "passes": [{"viewport": [0, 0, 100, 50], "objects": [{}]}, {"viewport": [100, 0, 60, 50], "objects": [{}]}]})");
  EXPECT_NEAR(panes.centroid().x, (50 + 130) / 2.0, 0.1);
  // Halfway to the convergence, each eye's picture shifts by half the separation, at 10 pixels to a unit.
  const Scene pair =
      scene_of(R"({"image": {"width": 80, "height": 80}, "stereo": {"mode": "files", "separation": 2},
    "camera": {"eye": [0, 0, 4], "projection": {"fov": 90}}, "labels": [{"text": "I", "at": [0, 0, 2]}]})");
  EXPECT_NEAR(Drawing(pair, {.eye = Eye::left}).centroid().x, 50, 0.1);
  EXPECT_NEAR(Drawing(pair, {.eye = Eye::right}).centroid().x, 30, 0.1);
}

TEST(Labels, ScaleWithTheLayout) {
  const std::string scene = R"({"image": {"width": 200, "height": 100, "layout": [200, 100]},
    "labels": [{"text": "Title", "size": 40, "at": "top_left"}]})";
  EXPECT_NEAR(
      Drawing(scene, {{"/image/width", "100"}, {"/image/height", "50"}}).total() / Drawing(scene).total(),
      0.25, 0.01);
}

TEST(Labels, TakeAFontFile) {
  const std::string scene = labelled_canvas(R"("text": "Bold", "at": "center")");
  const auto ink = [&](const std::string& file) {
    return Drawing(scene, {{"/labels/0/font", file}}).total();
  };
  EXPECT_GT(ink("/usr/share/fonts/truetype/dejavu/DejaVuSans-Bold.ttf"), 1.5 * Drawing(scene).total());
  EXPECT_THROW(ink("/usr/share/glmark2/models/bunny.obj"), Error);
}

}  // namespace
}  // namespace rastr::testing

#include "platform/parallel.h"
#include "render/skies.h"

namespace rastr::testing {
namespace {

using std::numbers::pi;

const std::shared_ptr<const Sky>& grey_sky() {
  static const auto sky = sky_of([](DVec3 /*direction*/) { return DVec3(0.5); });
  return sky;
}

std::string ball(const std::string& material, const char* light = sky_light) {
  return with(R"({"image": {"width": 24, "height": 24, "antialias": 1}, "lights": [$],
    "objects": [{"mesh": {"shape": "sphere"}, "material": $}]})",
              {light, material});
}

TEST(Sky, AWhiteBallVanishesInAWhiteFurnace) {
  const char* light = R"({"type": "environment", "sky": "studio", "background": true, "shadow": true})";
  for (const char* layers :
       {R"("metalness": 0)", R"("metalness": 1)",
        R"("metalness": 0.5, "clearcoat": 1, "clearcoat_roughness": 0.3)", R"("sheen": "#ffffff")",
        R"("metalness": 1, "anisotropy": 0.8)", R"("transmission": 1, "thickness": 0.5)",
        R"("diffuse_transmission": 0.5, "ior": 2)"}) {
    for (int tenths = 0; tenths <= 10; ++tenths) {
      const Drawing drawing(
          under_sky(ball(with(R"({"shading": "pbr", "roughness": $, $})", {tenths / 10.0, layers}), light),
                    grey_sky()));
      EXPECT_TRUE(follows(
          drawing, [](DVec2 /*p*/) { return grey(srgb_encoded(0.5)); }, 2))
          << layers << " at " << tenths;
    }
  }
}

TEST(Sky, ItsTopIsUpItsMiddleIsXAndItTurnsAboutY) {
  const auto sky = sky_of([](DVec3 direction) { return direction * 0.5 + 0.5; });
  const auto seen = [&](DVec3 toward, double rotation) {
    const std::string json = with(
        R"({"image": {"width": 1, "height": 1}, "camera": {"eye": [0, 0, 0], "target": $, "projection": {"fov": 1}},
      "lights": [{"type": "environment", "sky": "studio", "background": true, "rotation": $}]})",
        {toward, rotation});
    return linear_at(Drawing(under_sky(json, sky)), 0, 0) * 2.0 - 1.0;
  };
  for (const DVec3 toward : {DVec3(1, 0, 0), DVec3(0, 0, 1), DVec3(-0.6, 0.8, 0), DVec3(0, -0.6, -0.8)})
    EXPECT_LT(glm::distance(seen(toward, 0), toward), 0.03);
  // A quarter turn takes +z to +x.
  EXPECT_LT(glm::distance(seen({1, 0, 0}, 90), DVec3(0, 0, 1)), 0.03);
}

double bright_patch(DVec3 direction) {
  return 0.1 + 1.5 * std::pow(std::max(glm::dot(direction, glm::normalize(DVec3(0.5, 0.3, 1))), 0.0), 12);
}

TEST(Sky, LightsAMattSurfaceByItsIrradiance) {
  const auto sky = sky_of([](DVec3 direction) { return DVec3(bright_patch(direction)); });
  const double expected = over_hemisphere([](DVec3 l) { return bright_patch(l) * l.z / pi; });
  const std::string json = sheet_seen_from({0, 0, 1}, R"("specular_strength": 0)", sky_light);
  EXPECT_NEAR(linear_at(Drawing(under_sky(json, sky)), 0, 0).r, expected, 0.03 * expected);
  const Edits phong{{"/objects/0/material", "{}"}};
  EXPECT_NEAR(linear_at(Drawing(under_sky(json, sky, phong)), 0, 0).r, expected, 0.03 * expected);
}

TEST(Sky, AMetalSeenHeadOnReflectsTheMeanOverItsLobe) {
  const auto sky = sky_of([](DVec3 direction) { return DVec3(bright_patch(direction)); });
  for (const double roughness : {0.2, 0.35, 0.5, 0.7, 1.0}) {
    const auto lobe = [&](DVec3 l) {
      const double spread = 1 + (std::pow(roughness, 4) - 1) * (1 + l.z) / 2;
      return l.z / (spread * spread);
    };
    const double expected =
        over_hemisphere([&](DVec3 l) { return bright_patch(l) * lobe(l); }) / over_hemisphere(lobe);
    const std::string json =
        sheet_seen_from({0, 0, 1}, with(R"("metalness": 1, "roughness": $)", {roughness}), sky_light);
    EXPECT_NEAR(linear_at(Drawing(under_sky(json, sky)), 0, 0).r, expected, 0.05 * expected) << roughness;
  }
}

// From above: a black ball of radius 1 with its centre 2 over the origin, which the camera's near plane cuts
// away.
std::string ball_over(const char* floor) {
  return with(R"({"image": {"width": 81, "height": 81, "antialias": 1, "background": "#ffffff"},
    "camera": {"eye": [0, 0.5, 0], "projection": {"type": "orthographic", "height": 8.1, "near": 0.1, "far": 2}},
    "lights": [{"type": "environment", "sky": "studio", "shadow": {"directions": 128}}],
    "objects": [{"mesh": {"shape": "sphere"}, "transform": [{"scale": 2}, {"translate": [0, 2, 0]}]}$]})",
              {floor});
}

constexpr const char* dark_floor =
    R"(, {"mesh": {"shape": "plane"}, "material": {"color": "#404040"}, "transform": [{"scale": 30}]})";

TEST(SkyShadow, UnderABallIsItsFormFactor) {
  const auto sky = sky_of([](DVec3 /*direction*/) { return DVec3(10); });
  const Drawing drawing(under_sky(ball_over(dark_floor), sky));
  for (int x = 40; x < 81; x += 5) {
    const double distance = std::hypot((x - 40) / 10.0, 2);
    const double hidden = 2 / (distance * distance * distance);
    EXPECT_NEAR(linear_at(drawing, x, 40).r / (10 * srgb_decoded(64 / 255.0)), 1 - hidden, 0.045) << x;
  }
}

TEST(SkyShadow, ASunCastsASharpOneOnAFloorAndOnTheGround) {
  const DVec3 sun = glm::normalize(DVec3(1, 1, 0));
  const auto sky =
      sky_of([&](DVec3 direction) { return DVec3(glm::dot(direction, sun) > 0.9995 ? 4000 : 0.2); }, 512);
  const Drawing floor(under_sky(ball_over(dark_floor), sky));
  // The shadow is an ellipse about x = -2, one unit wide along z.
  EXPECT_LT(linear_at(floor, 20, 48).r, 0.12 * linear_at(floor, 20, 52).r);
  EXPECT_NEAR(linear_at(floor, 20, 52).r, linear_at(floor, 60, 52).r, 0.005);

  const char* pebble = R"(, {"mesh": {"shape": "box"}, "transform": [{"scale": 0.01}]})";
  const Drawing ground(under_sky(ball_over(pebble), sky, {{"/ground", R"({"shadow": 1})"}}));
  EXPECT_LT(linear_at(ground, 20, 47).r, 0.15);
  EXPECT_GT(linear_at(ground, 20, 54).r, 0.9);
  EXPECT_GT(linear_at(ground, 60, 40).r, 0.9);
}

TEST(PointLight, CastsShadowsEveryWay) {
  for (const DVec3 toward : {DVec3(1, 0, 0), DVec3(0, -1, 0), DVec3(-1, 0.1, -1), DVec3(1, 1, 1)}) {
    // From inside a large ball, at the spot behind a small one.
    const DVec3 unit = glm::normalize(toward);
    const Drawing drawing(with(
        R"({"image": {"width": 41, "height": 41}, "camera": {"eye": $, "target": $, "projection": {"fov": 100}},
      "lights": [{"type": "point", "shadow": {"size": 256}}],
      "objects": [{"mesh": {"shape": "sphere"}, "transform": [{"scale": 20}], "casts_shadow": false},
                  {"mesh": {"shape": "sphere"}, "transform": [{"translate": $}]}]})",
        {unit * 5.0, unit * 10.0, unit * 2.0}));
    EXPECT_TRUE(is_color(drawing.at(20, 20), grey(0), 1));
    EXPECT_TRUE(is_color(drawing.at(20, 26), grey(0), 1));
    EXPECT_TRUE(is_color(drawing.at(20, 33), grey(1), 1));
  }
}

TEST(PointLight, FadesToNothingAtItsRange) {
  for (const double range : {0.9, 1.2, 2.0}) {
    const std::string light = with(R"({"type": "point", "position": [0, 0, 1], "range": $})", {range});
    const Drawing drawing(sheet_seen_from({0, 0, 1}, R"("specular_strength": 0)", light));
    EXPECT_NEAR(linear_at(drawing, 0, 0).r, std::max(0.0, 1 - std::pow(1 / range, 4)), 0.005);
  }
}

DVec3 tone_mapped(DVec3 light, const char* tone_map) {
  const double strength = std::max({light.r, light.g, light.b});
  const DVec3 color(srgb_encoded(light.r / strength), srgb_encoded(light.g / strength),
                    srgb_encoded(light.b / strength));
  const std::string material = with(R"("emissive": $, "emissive_strength": $)", {color, strength});
  const Edits edits{{"/image/tone_map", tone_map}, {"/lights", "[]"}};
  return linear_at(Drawing(sheet_seen_from({0, 0, 1}, material, sky_light), edits), 0, 0);
}

TEST(ToneMap, NeutralHasKhronosValues) {
  // Worked from the specification's formula.
  const std::pair<DVec3, DVec3> values[] = {{{0.5, 0.3, 0.1}, {0.46, 0.26, 0.06}},
                                            {{0.04, 0.2, 0.6}, {0.01, 0.17, 0.57}},
                                            {{1, 1, 1}, {0.8691, 0.8691, 0.8691}},
                                            {{4, 1, 0}, {0.9835, 0.4754, 0.3063}}};
  for (const auto& [light, expected] : values)
    EXPECT_LT(glm::distance(tone_mapped(light, R"("neutral")"), expected), 0.008) << light.r;
}

TEST(ToneMap, ExposureMultipliesAndAcesRollsOff) {
  EXPECT_NEAR(tone_mapped(DVec3(4), R"({"exposure": 0.1})").r, 0.4, 0.004);
  const auto fit = [](double v) {
    return (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.432951) + 0.238081);
  };
  for (const double light : {0.18, 1.0, 5.0})
    EXPECT_NEAR(tone_mapped(DVec3(light), R"("aces")").g, fit(light / 0.6), 0.006);
}

TEST(ToneMap, TheEdgeOfABrightSurfaceIsItsCoverage) {
  const Drawing drawing(
      canvas(
          1, 1,
          with(R"("objects": [{"mesh": $, "material": {"emissive": "#ffffff", "emissive_strength": 1000}}])",
               {rectangle(0, 0, 0.5, 1)})),
      {{"/image/antialias", "4"},
       {"/image/background", R"("#000000")"},
       {"/image/color_space", R"("srgb")"},
       {"/image/tone_map", R"("neutral")"}});
  EXPECT_NEAR(linear_at(drawing, 0, 0).r, 0.5, 0.01);
}

TEST(Sky, GivesTheSameBytesOnAnyThreadsAndVectors) {
  const std::string json =
      R"({"image": {"width": 90, "height": 70, "tone_map": "aces"}, "ground": {"shadow": 1},
    "lights": [{"type": "environment", "sky": "studio", "shadow": {"directions": 16, "size": 128}}, {"type": "point", "position": [0, 2, 2], "shadow": {"size": 64}}],
    "objects": [
      {"mesh": {"shape": "torus"}, "material": {"shading": "pbr", "sheen": "#ff8080", "clearcoat": 1, "iridescence": 1, "anisotropy": 0.7}},
      {"mesh": {"shape": "sphere"}, "material": {"shading": "pbr", "transmission": 1, "thickness": 1, "dispersion": 5, "roughness": 0.2}, "transform": [{"translate": [0.4, 0.2, 0.8]}]},
      {"mesh": {"shape": "box"}, "material": {"shading": "pbr", "transmission": 0.8, "color": "#80ff80"}, "transform": [{"translate": [0.2, 0.2, -1]}]},
      {"mesh": {"shape": "cone"}, "material": {"color": "#ff000080", "specular": "#ffffff"}, "transform": [{"translate": [-0.6, 0.2, 0]}]}]})";
  const auto draw = [&](int threads, SimdLevel simd) {
    set_thread_count(threads);
    const auto sky = sky_of([](DVec3 d) {
      return DVec3(bright_patch(d)) + (d.y > 0.6 && d.y < 0.64 && d.x > 0.76 ? 900.0 : 0.0);
    });
    return render(under_sky(json, sky), {.simd = simd});
  };
  const int usual = worker_count();
  const Frame first = draw(1, SimdLevel::baseline);
  for (const SimdLevel simd : {SimdLevel::avx2, SimdLevel::avx512}) {
    if (simd <= best_simd_level()) {
      EXPECT_TRUE(same_bytes(first, draw(simd == SimdLevel::avx2 ? 3 : 8, simd)));
    }
  }
  set_thread_count(usual);
}

}  // namespace

}  // namespace rastr::testing

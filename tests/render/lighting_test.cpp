#include "support/drawing.h"

namespace rastr::testing {
namespace {

// What a point of the canvas' sheet reflects to the eye, which is at (0, 0, 10).
struct LitPoint {
  DVec3 position;
  DVec3 normal{0, 0, 1};

  DVec3 to_eye() const { return glm::normalize(DVec3(0, 0, 10) - position); }
  DVec3 blinn_phong(DVec3 to_light, DVec3 base, DVec3 specular, double shininess) const {
    to_light = glm::normalize(to_light);
    if (glm::dot(normal, to_light) <= 0) return DVec3(0);
    const double cosine = std::max(glm::dot(normal, glm::normalize(to_light + to_eye())), 0.0);
    return base * glm::dot(normal, to_light) + specular * std::pow(cosine, shininess);
  }
};

// Seen in perspective, with (0, 0) in the middle of 20 by 20 pixels and a unit to the pixel.
std::string lit_sheet(const std::string& lights, const std::string& material,
                      const std::string& members = "") {
  return with(R"({"image": {"width": 20, "height": 20, "color_space": "raw", "antialias": 1},
    "camera": {"eye": [0, 0, 10], "projection": {"fov": 90}}, "lights": [$],
    "objects": [{"mesh": $, "material": {$}, $}]})",
              {lights, rectangle(-10, -10, 10, 10), material, members});
}

DVec3 on_sheet(DVec2 pixel) {
  return {pixel - 10.0, 0};
}

DVec3 each_channel(DVec3 color, double (*convert)(double)) {
  return {convert(color.r), convert(color.g), convert(color.b)};
}

TEST(BlinnPhong, FollowsTheFormulaInBothColourSpaces) {
  const char* lights =
      R"({"type": "ambient", "color": [0.5, 0.4, 0.3], "intensity": 0.3}, {"type": "ambient", "intensity": 0.05},
    {"type": "directional", "direction": [1, -2, -3], "color": [1, 0.8, 0.6], "intensity": 0.4},
    {"type": "directional", "direction": [1, 0, 0.01]},
    {"type": "point", "position": [4, -3, 5], "color": [0.6, 0.8, 1], "attenuation": [0.8, 0.1, 0.02]})";
  for (const bool srgb : {false, true}) {
    const auto working = [&](DVec3 color) { return srgb ? each_channel(color, srgb_decoded) : color; };
    for (const double shininess : {0.0, 0.5, 1.0, 7.3, 32.0, 300.0}) {
      const Drawing drawing(
          lit_sheet(
              lights,
              with(
                  R"("color": [0.8, 0.5, 0.3], "specular": [0.3, 0.4, 0.5], "emissive": [0.1, 0, 0.2], "shininess": $)",
                  {shininess})),
          {{"/image/color_space", srgb ? "srgb" : "raw"}});
      EXPECT_TRUE(follows(drawing,
                          [&](DVec2 p) {
                            const LitPoint point{on_sheet(p)};
                            const DVec3 base = working({0.8, 0.5, 0.3});
                            const DVec3 specular = working({0.3, 0.4, 0.5});
                            const DVec3 to_lamp = DVec3(4, -3, 5) - point.position;
                            const double d = glm::length(to_lamp);
                            const DVec3 rgb = working({0.1, 0, 0.2}) +
                                              base * (working({0.5, 0.4, 0.3}) * 0.3 + 0.05) +
                                              working({1, 0.8, 0.6}) * 0.4 *
                                                  point.blinn_phong({-1, 2, 3}, base, specular, shininess) +
                                              working({0.6, 0.8, 1}) / (0.8 + 0.1 * d + 0.02 * d * d) *
                                                  point.blinn_phong(to_lamp, base, specular, shininess);
                            return DVec4(srgb ? each_channel(rgb, srgb_encoded) : rgb, 1);
                          }))
          << shininess << " " << srgb;
    }
  }
}

const char* const near_lamp = R"({"type": "point", "position": [2, 3, 6], "intensity": 0.5})";

DVec4 under_near_lamp(const LitPoint& point, double specular = 0) {
  return {point.blinn_phong(DVec3(2, 3, 6) - point.position, DVec3(1), DVec3(specular), 32) * 0.5, 1};
}

TEST(BlinnPhong, DefaultsToWhiteMatteAndAShininessOf32) {
  EXPECT_TRUE(
      follows(Drawing(lit_sheet(near_lamp, "")), [](DVec2 p) { return under_near_lamp({on_sheet(p)}); }));
  EXPECT_TRUE(follows(Drawing(lit_sheet(near_lamp, R"("specular": [1, 1, 1])")),
                      [](DVec2 p) { return under_near_lamp({on_sheet(p)}, 1); }));
  EXPECT_TRUE(follows(Drawing(lit_sheet("", "")), [](DVec2 /*p*/) { return grey(0); }));
}

TEST(BlinnPhong, LightsBackFacesAndMirroredOnesAlike) {
  for (const char* shading : {R"("shading": "phong")", R"("shading": "flat")"}) {
    for (const char* members :
         {R"("transform": [{"rotate": {"axis": [0, 1, 0], "angle": 180}}], "state": {"cull": "front"})",
          R"("transform": [{"scale": [-1, 1, 1]}], "state": {"cull": "back"})",
          R"("transform": [{"scale": [1, 1, -1]}], "state": {"cull": "front"})",
          R"("transform": [{"scale": [1, 1, 0]}])"}) {
      EXPECT_TRUE(follows(Drawing(lit_sheet(near_lamp, shading, members)),
                          [](DVec2 p) { return under_near_lamp({on_sheet(p)}); }))
          << shading << members;
    }
  }
}

TEST(BlinnPhong, NormalsFollowTheInverseTranspose) {
  const Drawing drawing(lit_sheet(near_lamp, "", R"("transform": [{"scale": [4, 2, 1]}])"),
                        {{"/objects/0/mesh/normals", "[[1,1,1], [1,1,1], [1,1,1], [1,1,1]]"}});
  EXPECT_TRUE(follows(drawing, [](DVec2 p) {
    return under_near_lamp({on_sheet(p), glm::normalize(DVec3(0.25, 0.5, 1))});
  }));
}

TEST(Shading, IsByFaceVertexOrPixel) {
  const DVec3 corners[] = {{-10, -10, 0}, {30, -10, 0}, {-10, 30, 0}};
  const DVec3 normals[] = {{0.6, 0, 0.8}, {-0.6, 0, 0.8}, {0, -0.8, 0.6}};
  const auto drawing = [&](const char* shading) {
    return Drawing(lit_sheet(near_lamp, with(R"("shading": "$", "specular": [0.5, 0.5, 0.5])", {shading})),
                   {{"/objects/0/mesh",
                     with(R"({"positions": [$,$,$], "normals": [$,$,$]})",
                          {corners[0], corners[1], corners[2], normals[0], normals[1], normals[2]})}});
  };
  const auto weights = [](DVec2 p) { return DVec3(40 - p.x - p.y, p) / 40.0; };
  EXPECT_TRUE(follows(drawing("flat"), [](DVec2 p) { return under_near_lamp({on_sheet(p)}, 0.5); }));
  EXPECT_TRUE(follows(drawing("phong"), [&](DVec2 p) {
    return under_near_lamp(
        {on_sheet(p), glm::normalize(DMat3(normals[0], normals[1], normals[2]) * weights(p))}, 0.5);
  }));
  EXPECT_TRUE(follows(drawing("gouraud"), [&](DVec2 p) {
    DVec4 sum(0);
    for (int i = 0; i < 3; ++i) sum += under_near_lamp({corners[i], normals[i]}, 0.5) * weights(p)[i];
    return sum;
  }));
}

TEST(Shading, BaseIsColourTimesVertexColourTimesTexel) {
  const Drawing drawing(
      lit_sheet("", R"("shading": "unlit", "color": [0.9, 0.8, 0.7], "texture": {"pixels": [["#cc99ff"]]})"),
      {{"/objects/0/mesh/colors", "[[1,0.5,0], [1,0.5,1], [1,0.5,1], [1,0.5,0]]"},
       {"/image/color_space", "srgb"}});
  EXPECT_TRUE(follows(drawing, [](DVec2 p) {
    const DVec3 base = each_channel({0.9, 0.8, 0.7}, srgb_decoded) * DVec3(1, srgb_decoded(0.5), p.x / 20) *
                       each_channel({0.8, 0.6, 1}, srgb_decoded);
    return DVec4(each_channel(base, srgb_encoded), 1);
  }));
}

TEST(Lights, SpotIsAConeWithAnOptionalFade) {
  const auto drawing = [](const char* settings) {
    return Drawing(lit_sheet(with(R"({"type": "spot", "position": [0, 0, 8], $})", {settings}), ""));
  };
  const auto cosine = [](DVec2 p) { return 8 / glm::distance(on_sheet(p), DVec3(0, 0, 8)); };
  EXPECT_TRUE(follows(drawing(R"("exponent": 3)"), [&](DVec2 p) {
    return grey(cosine(p) > std::sqrt(0.75) ? std::pow(cosine(p), 4) : 0);
  }));
  EXPECT_TRUE(follows(drawing(R"("angle": 45, "inner_angle": 30)"), [&](DVec2 p) {
    return grey(cosine(p) * glm::smoothstep(std::sqrt(0.5), std::sqrt(0.75), cosine(p)));
  }));
  EXPECT_TRUE(follows(drawing(R"("angle": 120, "direction": [0, 0, 1])"),
                      [&](DVec2 p) { return grey(cosine(p) < 0.5 ? cosine(p) : 0); }));
}

TEST(Lights, InCameraSpaceMoveWithIt) {
  const Drawing drawing(
      lit_sheet(R"({"type": "point", "space": "camera", "position": [2, 3, -4], "intensity": 0.5})", "",
                R"("transform": [{"rotate": {"axis": [0, 1, 0], "angle": 90}}])"),
      {{"/camera/eye", "[10, 0, 0]"}});
  EXPECT_TRUE(follows(drawing, [](DVec2 p) { return under_near_lamp({on_sheet(p)}); }));
}

// glTF 2.0, appendix B, times pi.
DVec3 gltf_reflectance(const LitPoint& point, DVec3 l, DVec3 base, double metalness, double roughness) {
  const DVec3 v = point.to_eye();
  const DVec3 h = glm::normalize(l + v);
  const double a2 = std::pow(roughness, 4);
  const double distribution = a2 / std::pow(h.z * h.z * (a2 - 1) + 1, 2);
  const double visibility =
      0.5 / (l.z * std::sqrt(a2 + (1 - a2) * v.z * v.z) + v.z * std::sqrt(a2 + (1 - a2) * l.z * l.z));
  const DVec3 specular(distribution * visibility);
  const double schlick = std::pow(1 - glm::dot(v, h), 5);
  return glm::mix(glm::mix(base, specular, 0.04 + 0.96 * schlick), specular * (base + (1.0 - base) * schlick),
                  metalness);
}

TEST(Pbr, IsGltfsMetallicRoughnessModel) {
  for (const double metalness : {0.0, 0.4, 1.0}) {
    for (const double roughness : {0.2, 0.5, 1.0}) {
      const Drawing drawing(
          lit_sheet(R"({"type": "point", "position": [9, 3, 3], "intensity": 0.6})",
                    with(R"("shading": "pbr", "color": [0.9, 0.6, 0.2], "metalness": $, "roughness": $)",
                         {metalness, roughness})));
      EXPECT_TRUE(follows(
          drawing,
          [&](DVec2 p) {
            const DVec3 l = glm::normalize(DVec3(9, 3, 3) - on_sheet(p));
            return DVec4(
                gltf_reflectance({on_sheet(p)}, l, {0.9, 0.6, 0.2}, metalness, roughness) * l.z * 0.6, 1);
          }))
          << metalness << " " << roughness;
    }
  }
}

TEST(Pbr, WhiteNeitherGainsNorLosesInEvenLight) {
  for (const int metalness : {0, 1}) {
    const Drawing drawing(lit_sheet(R"({"type": "ambient", "intensity": 0.6})",
                                    with(R"("shading": "pbr", "metalness": $)", {metalness})));
    EXPECT_TRUE(follows(drawing, [](DVec2 /*p*/) { return grey(0.6); }));
  }
}

// In sRGB, where a map of data that was decoded would show.
TEST(Maps, OneTexelActsAsItsFactor) {
  const std::pair<const char*, const char*> cases[] = {
      {R"("specular_map": {"pixels": [["#cc9933"]]})", R"("specular": "#cc9933")"},
      {R"("emissive_map": {"pixels": [["#663399"]]})", R"("emissive": "#663399")"},
      {R"("opacity_map": {"pixels": [["#66ff00"]]})", R"("color": [1, 1, 1, 0.4])"},
      {R"("shading": "pbr", "roughness_map": {"pixels": [["#ff6600"]], "channel": "g"})",
       R"("shading": "pbr", "roughness": 0.4)"},
      {R"("shading": "pbr", "metalness_map": {"pixels": [["#ff0099"]], "channel": "b"})",
       R"("shading": "pbr", "metalness": 0.6)"}};
  const Edits srgb = {{"/image/color_space", "srgb"}};
  for (const auto& [map, factor] : cases) {
    const Drawing expected(lit_sheet(near_lamp, factor), srgb);
    EXPECT_TRUE(follows(
        Drawing(lit_sheet(near_lamp, map), srgb),
        [&](DVec2 p) { return expected.at(static_cast<int>(p.x), static_cast<int>(p.y)); }, 1.01))
        << map;
  }
}

TEST(Maps, OcclusionDimsOnlyAmbientLight) {
  const Drawing drawing(
      lit_sheet(with(R"($, {"type": "ambient", "intensity": 0.5})", {near_lamp}),
                R"("occlusion_map": {"pixels": [["#333333"]]}, "occlusion_strength": 0.5)"));
  EXPECT_TRUE(follows(drawing, [](DVec2 p) { return under_near_lamp({on_sheet(p)}) + DVec4(0.3); }));
}

TEST(Maps, NormalsAreInTheFrameOfUAndV) {
  const DVec3 n = glm::normalize(DVec3(0.6, -0.2, 1));
  const std::pair<const char*, DVec3> cases[] = {
      {"[]", n},
      {R"([{"rotate": 90}])", {-n.y, n.x, n.z}},
      {R"([{"scale": [-1, 1, 1]}])", {-n.x, n.y, n.z}},
      {R"([{"rotate": {"axis": [0, 1, 0], "angle": 180}}])", {n.x, -n.y, n.z}}};
  for (const auto& each : cases) {
    const Drawing drawing(lit_sheet(near_lamp, R"("normal_map": {"pixels": [["#cc66ff"]]})",
                                    with(R"("transform": $)", {each.first})));
    EXPECT_TRUE(follows(drawing, [&](DVec2 p) {
      return under_near_lamp({on_sheet(p), each.second});
    })) << each.first;
  }
}

TEST(Maps, BumpTiltsTheNormalDownTheSlope) {
  const Drawing drawing(
      lit_sheet(near_lamp, R"("bump_map": {"procedural": "gradient"}, "bump_scale": 0.75)"));
  EXPECT_TRUE(follows(drawing, [](DVec2 p) { return under_near_lamp({on_sheet(p), {-0.6, 0, 0.8}}); }));
}

}  // namespace
}  // namespace rastr::testing

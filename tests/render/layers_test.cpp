#include <complex>

#include "render/skies.h"

namespace rastr::testing {
namespace {

using std::numbers::pi;
const DVec3 oblique_view = glm::normalize(DVec3(-0.7, 0.2, 0.8));
const DVec3 oblique_light = glm::normalize(DVec3(0.5, 0.25, 0.8));

// The formulas below are those of the glTF specification and its extensions, for a normal along +z.
double schlick(double f0, double cosine) {
  return f0 + (1 - f0) * std::pow(1 - cosine, 5);
}

double ggx(DVec3 l, DVec3 v, double along_u, double along_v) {
  const DVec3 h = glm::normalize(l + v);
  const double spread = std::pow(h.x / along_u, 2) + std::pow(h.y / along_v, 2) + h.z * h.z;
  const auto stretched = [&](DVec3 d) { return glm::length(DVec3(along_u * d.x, along_v * d.y, d.z)); };
  return 0.5 / (l.z * stretched(v) + v.z * stretched(l)) / (pi * along_u * along_v * spread * spread);
}

double charlie(DVec3 l, DVec3 v, double alpha) {
  const double t = (1 - alpha) * (1 - alpha);
  const auto fit = [&](double x) {
    return glm::mix(21.5473, 25.3245, t) /
               (1 + glm::mix(3.82987, 3.32435, t) * std::pow(x, glm::mix(0.19823, 0.16801, t))) +
           glm::mix(-1.97760, -1.27393, t) * x + glm::mix(-4.32054, -4.85967, t);
  };
  const auto lambda = [&](double c) { return std::exp(c < 0.5 ? fit(c) : 2 * fit(0.5) - fit(1 - c)); };
  const double n_h = glm::normalize(l + v).z;
  return (2 + 1 / alpha) * std::pow(1 - n_h * n_h, 0.5 / alpha) / (2 * pi) /
         ((1 + lambda(v.z) + lambda(l.z)) * 4 * v.z * l.z);
}

double v_h(DVec3 l, DVec3 v) {
  return glm::dot(v, glm::normalize(l + v));
}

DVec3 under_lamp(const std::string& material, DVec3 to_light, DVec3 to_viewer, double intensity = 1) {
  const std::string light =
      with(R"({"type": "directional", "direction": $, "intensity": $})", {-to_light, intensity});
  return linear_at(Drawing(sheet_seen_from(to_viewer, material, light)), 0, 0) / intensity;
}

double albedo_of(const std::string& material, DVec3 to_viewer, double sky = 2) {
  const std::string light = with(R"({"type": "ambient", "intensity": $})", {sky});
  return linear_at(Drawing(sheet_seen_from(to_viewer, material, light)), 0, 0).r / sky;
}

TEST(Layers, IorAndSpecularSetTheReflectance) {
  const double lobe = pi * ggx(oblique_light, oblique_view, 0.25, 0.25) * oblique_light.z;
  const double cosine = v_h(oblique_light, oblique_view);
  EXPECT_NEAR(under_lamp(R"("color": "#000000", "ior": 2.5)", oblique_light, oblique_view).r,
              schlick(9 / 49.0, cosine) * lobe, 0.003);
  const DVec3 tinted =
      under_lamp(R"("color": "#000000", "specular_strength": 0.5, "specular_tint": "#ff0000")", oblique_light,
                 oblique_view, 10);
  EXPECT_NEAR(tinted.r, 0.5 * schlick(0.04, cosine) * lobe, 0.0005);
  EXPECT_NEAR(tinted.g, 0.5 * schlick(0, cosine) * lobe, 0.0005);
}

TEST(Layers, TheClearCoatIsASecondLobe) {
  const char* coat =
      R"("color": "#000000", "specular_strength": 0, "clearcoat": 0.8, "clearcoat_roughness": 0.6)";
  EXPECT_NEAR(under_lamp(coat, oblique_light, oblique_view, 10).r,
              0.8 * schlick(0.04, oblique_view.z) * pi * ggx(oblique_light, oblique_view, 0.36, 0.36) *
                  oblique_light.z,
              0.0005);
  for (const DVec3 v : {DVec3(0, 0, 1), oblique_view, glm::normalize(DVec3(3, 0, 1))}) {
    const double integral =
        over_hemisphere([&](DVec3 l) { return schlick(0.04, v_h(l, v)) * ggx(l, v, 0.36, 0.36) * l.z; });
    EXPECT_NEAR(albedo_of(coat, v, 8), 0.8 * integral, 0.03 * integral);
  }
}

TEST(Layers, SheenIsTheCharlieLobe) {
  for (const double roughness : {0.4, 0.7, 1.0}) {
    const std::string cloth =
        with(R"("color": "#000000", "specular_strength": 0, "sheen": "#ffffff", "sheen_roughness": $)",
             {roughness});
    const DVec3 beside = glm::normalize(DVec3(-0.9, 0.4, 0.4));
    EXPECT_NEAR(under_lamp(cloth, beside, oblique_view).r,
                pi * charlie(beside, oblique_view, roughness * roughness) * beside.z, 0.004);
    const double integral =
        over_hemisphere([&](DVec3 l) { return charlie(l, oblique_view, roughness * roughness) * l.z; });
    EXPECT_NEAR(albedo_of(cloth, oblique_view), integral, 0.03 * integral) << roughness;
  }
}

TEST(Layers, AnisotropyStretchesTheLobeAlongU) {
  const DVec3 light = glm::normalize(DVec3(0.1, -0.2, 1));
  const char* metal = R"("metalness": 1, "roughness": 0.4, "anisotropy": 0.7, "anisotropy_rotation": $)";
  const double wide = glm::mix(0.16, 1.0, 0.49);
  EXPECT_NEAR(under_lamp(with(metal, {0}), light, oblique_view, 0.3).r,
              pi * ggx(light, oblique_view, wide, 0.16) * light.z, 0.03);
  EXPECT_NEAR(under_lamp(with(metal, {90}), light, oblique_view).r,
              pi * ggx(light, oblique_view, 0.16, wide) * light.z, 0.004);
}

TEST(Layers, AMeshsOwnTangentsSetTheFrame) {
  const std::string light = with(R"({"type": "directional", "direction": $})", {-oblique_light});
  const char* metal = R"("metalness": 1, "color": "#808080", "anisotropy": 0.9, "anisotropy_rotation": $)";
  Scene turned = scene_of(sheet_seen_from(oblique_view, with(metal, {0}), light));
  auto mesh = std::make_shared<Mesh>(*turned.passes[0].objects[0].model->pieces[0].mesh);
  mesh->tangents.assign(mesh->positions.size(), Vec4(0.5, std::sqrt(0.75), 0, 1));
  auto model = std::make_shared<Model>();
  model->pieces.push_back({mesh});
  turned.passes[0].objects[0].model = model;
  EXPECT_TRUE(is_color(Drawing(turned).at(0, 0),
                       Drawing(sheet_seen_from(oblique_view, with(metal, {60}), light)).at(0, 0), 1));
  EXPECT_FALSE(is_color(Drawing(turned).at(0, 0),
                        Drawing(sheet_seen_from(oblique_view, with(metal, {0}), light)).at(0, 0), 5));
}

TEST(Layers, DiffuseTransmissionIsLitFromBehind) {
  const char* leaf =
      R"("specular_strength": 0, "diffuse_transmission": 0.25, "diffuse_transmission_color": "#00ff00")";
  EXPECT_LT(glm::distance(under_lamp(leaf, oblique_light, oblique_view), DVec3(0.75 * oblique_light.z)),
            0.008);
  EXPECT_LT(
      glm::distance(under_lamp(leaf, -oblique_light, oblique_view), DVec3(0, 0.25 * oblique_light.z, 0)),
      0.004);
}

TEST(Layers, AThinFilmFollowsAirysFormula) {
  // Green is close to one wavelength, so its reflectance swings as that wavelength's does.
  const auto airy = [](double thickness) {
    const double top = (1 - 2.0) / (1 + 2.0);
    const double bottom = (2.0 - 1.5) / (2.0 + 1.5);
    const std::complex<double> delay = std::polar(1.0, 4 * pi * 2.0 * thickness / 545);
    return std::norm((top + bottom * delay) / (1.0 + top * bottom * delay));
  };
  for (const double thickness : {30.0, 68.0, 100.0, 136.0}) {
    const std::string film = with(
        R"("color": "#000000", "roughness": 0, "iridescence": 1, "iridescence_ior": 2, "iridescence_thickness": $)",
        {thickness});
    const Drawing drawing(sheet_seen_from({0, 0, 1}, film, R"({"type": "ambient"})"));
    EXPECT_NEAR(linear_at(drawing, 0, 0).g, airy(thickness), 0.02) << thickness;
  }
}

// A pane whose normal is tilted by 45 degrees towards +x, before a wall that is white where x > 0.
Drawing behind_glass(const std::string& glass) {
  return Drawing(with(R"({"image": {"width": 200, "height": 8, "antialias": 1}, "lights": [],
    "camera": {"eye": [0, 0, 100], "projection": {"type": "orthographic", "height": 0.08}},
    "objects": [{"mesh": {"primitive": "triangle_fan", "positions": [[-2,-1,2], [2,-1,-2], [2,1,-2], [-2,1,2]]},
                 "material": {"shading": "pbr", "transmission": 1, "specular_strength": 0, $}},
                {"mesh": $, "material": {"shading": "unlit"}}]})",
                      {glass, rectangle(0, -1, 3, 1, -3)}));
}

double edge_of(const Drawing& drawing, int channel) {
  double dark = 0;
  for (int x = 0; x < 200; ++x) dark += 1 - linear_at(drawing, x, 4)[channel];
  return dark / 100 - 1;
}

double snell_shift(double ior, double thickness) {
  return thickness * std::sin(pi / 4 - std::asin(std::sin(pi / 4) / ior));
}

TEST(Glass, BendsLightBySnellsLaw) {
  EXPECT_NEAR(edge_of(behind_glass(R"("roughness": 0)"), 1), 0, 0.01);
  for (const double ior : {1.0, 1.33, 1.5, 2.4})
    EXPECT_NEAR(edge_of(behind_glass(with(R"("roughness": 0, "thickness": 1, "ior": $)", {ior})), 1),
                snell_shift(ior, 1), 0.01);
  const Drawing prism = behind_glass(R"("roughness": 0, "thickness": 1, "dispersion": 10)");
  EXPECT_NEAR(edge_of(prism, 0), snell_shift(1.375, 1), 0.01);
  EXPECT_NEAR(edge_of(prism, 2), snell_shift(1.625, 1), 0.01);
}

TEST(Glass, AbsorbsByBeersLaw) {
  for (const double thickness : {0.25, 0.5, 1.0}) {
    const Drawing drawing = behind_glass(
        with(R"("roughness": 0, "thickness": $, "attenuation_color": [1, $, $], "attenuation_distance": 0.5)",
             {thickness, srgb_encoded(0.5), srgb_encoded(0.2)}));
    EXPECT_LT(glm::distance(linear_at(drawing, 170, 4),
                            DVec3(1, std::pow(0.5, 2 * thickness), std::pow(0.2, 2 * thickness))),
              0.01);
  }
}

TEST(Glass, RoughnessBlursWhatLiesBehindAndKeepsItsLight) {
  const auto opaque = [](const char* glass) {
    const Drawing drawing = behind_glass(glass);
    return std::pair(drawing.at(96, 4).a, drawing.at(104, 4).a);
  };
  EXPECT_EQ(opaque(R"("roughness": 0)"), std::pair(0.0, 1.0));
  const auto [left, right] = opaque(R"("roughness": 0.1)");
  EXPECT_GT(left, 0.1);
  EXPECT_NEAR(left + right, 1, 0.1);
}

TEST(Glass, IsAsOpaqueAsItReflectsOnATransparentBackground) {
  const Drawing drawing(sheet_seen_from({0, 0, 1}, R"("transmission": 1, "roughness": 0, "ior": 3)",
                                        R"({"type": "ambient", "intensity": 0.5})"));
  EXPECT_NEAR(drawing.at(0, 0).a, 0.25, 0.01);
}

TEST(Glass, ShowsGlassBehindItButNothingThatStandsBeforeIt) {
  const char* pane =
      R"({"mesh": $, "material": {"shading": "pbr", "transmission": 1, "specular_strength": 0, "roughness": 0.5, "color": $}})";
  const Drawing drawing(
      canvas(32, 32,
             with(R"("lights": [], "objects": [$, $, {"mesh": $, "material": "red"}])",
                  {with(pane, {rectangle(0, 0, 32, 32, 2), "[0.5, 1, 1]"}),
                   with(pane, {rectangle(0, 0, 32, 32, 1), "[1, 0.5, 1]"}), rectangle(0, 0, 16, 32, 3)})),
      {{"/image/background", R"("#ffffff")"}});
  EXPECT_TRUE(is_color(drawing.at(17, 16), {0.5, 0.5, 1, 1}, 1));
}

}  // namespace

}  // namespace rastr::testing

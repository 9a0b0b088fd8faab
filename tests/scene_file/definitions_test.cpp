// Every key of a material, texture and mesh reaches its field.

#include "scene/census.h"
#include "scene_text.h"

namespace rastr::scene_text {
namespace {

Material material_of(const std::string& keys) {
  return *object_of(R"("material": {)" + keys + "}").material;
}

Texture texture_of(const std::string& keys) {
  return *material_of(R"("texture": {)" + keys + "}").texture;
}

Piece piece_of(const std::string& keys) {
  return object_of(R"("mesh": {)" + keys + "}").model->pieces.at(0);
}

TEST(SceneKeys, Materials) {
  const Material phong = material_of(R"("shading": "gouraud", "color": [1, 0, 0], "vertex_colors": false,
    "uv_scale": [2, 3], "alpha_mode": "mask", "alpha_cutoff": 0.25, "specular": "#00ff00", "shininess": 9,
    "emissive": "#0000ff", "emissive_strength": 4, "second_color": [1, 1, 0, 0])");
  EXPECT_EQ(phong.shading, Shading::gouraud);
  EXPECT_EQ(phong.color, Color(1, 0, 0, 1));
  EXPECT_FALSE(phong.vertex_colors);
  EXPECT_EQ(phong.uv_scale, Vec2(2, 3));
  EXPECT_EQ(phong.alpha_mode, AlphaMode::mask);
  EXPECT_EQ(Vec3(phong.alpha_cutoff, phong.shininess, phong.emissive_strength), Vec3(0.25, 9, 4));
  EXPECT_EQ(phong.specular, Color(0, 1, 0, 1));
  EXPECT_EQ(phong.emissive, Color(0, 0, 1, 1));
  EXPECT_EQ(phong.second_color, Color(1, 1, 0, 0));
  const Material pbr = material_of(R"("shading": "pbr", "roughness": 0.25, "metalness": 0.75)");
  EXPECT_EQ(Vec2(pbr.roughness, pbr.metalness), Vec2(0.25, 0.75));

  EXPECT_EQ(material_of("").alpha_mode, AlphaMode::opaque);
  EXPECT_EQ(material_of(R"("color": "#ffffff80")").alpha_mode, AlphaMode::blend);
  EXPECT_EQ(material_of(R"("color": "#ffffff80", "alpha_mode": "opaque")").alpha_mode, AlphaMode::opaque);
}

TEST(SceneKeys, MapsShowWithoutTheirValue) {
  const auto mapped = [](const std::string& key, const std::string& more = "") {
    return material_of("\"" + key + R"(": {"procedural": "noise"})" + more);
  };
  const std::string pbr = R"(, "shading": "pbr")";
  const Material opacity = mapped("opacity_map");
  EXPECT_TRUE(opacity.opacity_map && opacity.alpha_mode == AlphaMode::blend);
  const Material specular = mapped("specular_map");
  EXPECT_TRUE(specular.specular_map && specular.specular == Color(1));
  const Material emissive = mapped("emissive_map");
  EXPECT_TRUE(emissive.emissive_map && emissive.emissive == Color(1));
  const Material rough = mapped("roughness_map", pbr);
  EXPECT_TRUE(rough.roughness_map && rough.roughness == 1);
  const Material metal = mapped("metalness_map", pbr);
  EXPECT_TRUE(metal.metalness_map && metal.metalness == 1);
  const Material normal = mapped("normal_map", R"(, "normal_scale": 2)");
  EXPECT_TRUE(normal.normal_map && normal.normal_scale == 2);
  const Material bump = mapped("bump_map", R"(, "bump_scale": 3)");
  EXPECT_TRUE(bump.bump_map && bump.bump_scale == 3);
  const Material occlusion = mapped("occlusion_map", R"(, "occlusion_strength": 0.5)");
  EXPECT_TRUE(occlusion.occlusion_map && occlusion.occlusion_strength == 0.5);
}

TEST(SceneKeys, TextureSampling) {
  const Texture texture = texture_of(R"("pixels": [["#ff0000", "#00ff00"], [[0, 0, 1, 0.2], "#010203"]],
    "filter": "anisotropic", "max_anisotropy": 4, "lod_bias": -1, "wrap": ["mirror", "border", "clamp"],
    "border_color": "#ffffff", "mapping": "shrink_wrap", "axis": "z", "channel": "a",
    "transform": [{"scale": [2, 3]}, {"rotate": 90}])");
  const Image& image = texture.frames.at(0)->slices().at(0);
  EXPECT_EQ(image.at(1, 0), (Rgba8{0, 255, 0, 255}));
  EXPECT_EQ(image.at(0, 1), (Rgba8{0, 0, 255, 51}));
  EXPECT_EQ(image.at(1, 1), (Rgba8{1, 2, 3, 255}));
  EXPECT_EQ(texture.filter, Filter::anisotropic);
  EXPECT_EQ(Vec2(texture.max_anisotropy, texture.lod_bias), Vec2(4, -1));
  EXPECT_TRUE(texture.wrap_u == Wrap::mirror && texture.wrap_v == Wrap::border &&
              texture.wrap_w == Wrap::clamp);
  EXPECT_EQ(texture.border_color, Color(1));
  EXPECT_EQ(texture.mapping, Mapping::shrink_wrap);
  EXPECT_EQ(texture.axis, Axis::z);
  EXPECT_EQ(texture.channel, Channel::a);
  EXPECT_EQ(transform_point(texture.transform, {1, 1, 1}), DVec3(-3, 2, 1));
  const Texture second = texture_of(R"("pixels": [["#000000"]], "uv_set": 1, "wrap": "mirror")");
  EXPECT_TRUE(second.uv_set == 1 && second.wrap_u == Wrap::mirror && second.wrap_w == Wrap::mirror);
}

TEST(SceneKeys, TextureSources) {
  const Procedural marble = *texture_of(R"("procedural": "marble", "colors": ["#ff0000", "#0000ff"],
    "frequency": 2, "octaves": 3, "turbulence": 4, "seed": 5)")
                                 .procedural;
  EXPECT_EQ(marble.pattern, Pattern::marble);
  EXPECT_EQ(marble.colors[1], Color(0, 0, 1, 1));
  EXPECT_EQ(Vec4(marble.frequency, marble.octaves, marble.turbulence, marble.seed), Vec4(2, 3, 4, 5));
  EXPECT_EQ(texture_of(R"("procedural": "grid", "line_width": 0.5)").procedural->line_width, 0.5);

  // Green has no place, so it lies halfway between 0 and 0.5.
  const Texture ramp =
      texture_of(R"("ramp": ["#ff0000", [0, 1, 0], {"at": 0.5, "color": "#0000ff"}, "#0000ff"])");
  const Image& row = ramp.frames[0]->slices()[0];
  EXPECT_EQ(ramp.wrap_u, Wrap::clamp);
  EXPECT_GE(row.at(0, 0).r, 250);
  EXPECT_GE(row.at(row.width / 4, 0).g, 250);
  EXPECT_EQ(row.at(row.width * 3 / 5, 0), (Rgba8{0, 0, 255, 255}));

  const std::string slices = R"([{"pixels": [["#000000"]]}, {"pixels": [["#ffffff"]]}])";
  const Texture volume = texture_of(R"("slices": )" + slices);
  EXPECT_EQ(volume.frames[0]->slices().at(1).at(0, 0).r, 255);
  EXPECT_TRUE(volume.mapping == Mapping::bounds && volume.wrap_w == Wrap::clamp);
  const Texture film = texture_of(R"("duration": 3, "frames": )" + slices);
  EXPECT_TRUE(film.frames.size() == 2 && film.duration == 3 && film.mapping == Mapping::uv);
  const Texture changing = texture_of(R"("frames": [)" + slices + "," + slices + "]");
  EXPECT_TRUE(changing.frames.at(1)->slices().size() == 2 && changing.mapping == Mapping::bounds);
}

TEST(SceneKeys, InlineMeshes) {
  const Piece piece =
      piece_of(R"("primitive": "points", "positions": [[1, 2, 3], [4, 5, 6, 0]], "indices": [1, 0],
    "normals": [[0, 0, 1], [0, 1, 0]], "uvs": [[0, 0], [2, 3]], "colors": ["#ff0000", [0, 1, 0, 0]], "sizes": [1, 7])");
  const Mesh& mesh = *piece.mesh;
  ASSERT_EQ(mesh.primitive, Primitive::points);
  const uint32_t first = mesh.indices.at(0);
  EXPECT_EQ(mesh.positions[first], Vec3(4, 5, 6));
  EXPECT_EQ(mesh.w[first], 0);
  EXPECT_EQ(mesh.w[mesh.indices.at(1)], 1);
  EXPECT_EQ(mesh.normals[first], Vec3(0, 1, 0));
  EXPECT_EQ(mesh.uvs[first], Vec2(2, 3));
  EXPECT_EQ(mesh.colors[first], Color(0, 1, 0, 0));
  EXPECT_EQ(mesh.sizes[first], 7);

  const std::string square = R"("positions": [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], "primitive": ")";
  for (const auto& [word, count] : std::vector<std::pair<std::string, size_t>>{{"points", 4},
                                                                               {"lines", 2},
                                                                               {"line_strip", 3},
                                                                               {"line_loop", 4},
                                                                               {"triangle_strip", 2},
                                                                               {"triangle_fan", 2},
                                                                               {"polygon", 2}}) {
    EXPECT_EQ(piece_of(square + word + "\"").mesh->primitive_count(), count) << word;
  }
}

TEST(SceneKeys, ContoursCutHoles) {
  const Piece piece = piece_of(R"("primitive": "polygon", "contours": [4, 3],
    "positions": [[0,0,0], [4,0,0], [4,4,0], [0,4,0], [1,1,0], [3,1,0], [1,3,0]])");
  const Mesh& mesh = *piece.mesh;
  float area = 0;
  for (size_t i = 0; i < mesh.indices.size(); i += 3) {
    const auto corner = [&](size_t k) { return mesh.positions[mesh.indices[i + k]]; };
    area += glm::length(glm::cross(corner(1) - corner(0), corner(2) - corner(0))) / 2;
  }
  EXPECT_NEAR(area, 16 - 2, 1e-4);
}

TEST(SceneKeys, CreaseAngleDecidesWhereNormalsSplit) {
  const std::string roof = R"("positions": [[0,0,0], [0,1,0], [1,0,0], [0,0,1]], "indices": [0,1,2, 1,0,3])";
  EXPECT_EQ(piece_of(roof).mesh->positions.size(), 6);
  EXPECT_EQ(piece_of(roof + R"(, "crease_angle": 180)").mesh->positions.size(), 4);
  EXPECT_GT(piece_of(R"("shape": "sphere", "segments": 8, "crease_angle": 0)").mesh->positions.size(),
            piece_of(R"("shape": "sphere", "segments": 8)").mesh->positions.size());
}

TEST(SceneKeys, AFarInlineMeshKeepsItsShape) {
  const Object object =
      object_of(R"("mesh": {"positions": [[5e6, 0, 0], [5000000.125, 0, 0], [5e6, 0.25, 0]]})");
  const Bounds bounds = exact_bounds(*object.model);
  EXPECT_EQ(bounds.min, DVec3(5e6, 0, 0));
  EXPECT_EQ(bounds.max, DVec3(5000000.125, 0.25, 0));
}

}  // namespace
}  // namespace rastr::scene_text

// Every key reaches its field.

#include "scene/views.h"
#include "scene_text.h"

namespace rastr::scene_text {
namespace {

Camera camera_of(const std::string& keys) {
  return scene_of(R"({"camera": {)" + keys + "}}").passes[0].camera;
}

Projection projection_of(const std::string& keys) {
  return camera_of(R"("projection": {)" + keys + "}").projection;
}

State state_of(const std::string& keys) {
  return *object_of(R"("state": {)" + keys + "}").state;
}

DVec3 moved(const std::string& keys, DVec3 point) {
  return transform_point(object_of(keys).parent_from_object, point);
}

MATCHER_P(IsNear, expected, "") {
  return glm::length(arg - expected) < 1e-12;
}

TEST(SceneKeys, AnEmptySceneHasTheDefaults) {
  const Scene scene = scene_of("{}");
  EXPECT_EQ(scene.image.width, 800);
  EXPECT_EQ(scene.image.height, 600);
  EXPECT_EQ(scene.image.background, Color(0));
  EXPECT_EQ(scene.image.antialias.samples, 4);
  ASSERT_EQ(scene.passes.size(), 1);
  EXPECT_FALSE(scene.passes[0].camera.eye);
  EXPECT_EQ(scene.passes[0].lights.size(), studio_lights().size());
  EXPECT_TRUE(scene_of(R"({"$schema": "x", "version": 1, "lights": []})").passes[0].lights.empty());
}

TEST(SceneKeys, Image) {
  const Scene scene = scene_of(R"({"image": {"width": 3, "height": 5, "background": "#FF003380",
    "color_space": "raw", "depth_bits": 16, "depth_buffer": "w", "depth_range": [2, 9],
    "antialias": {"samples": 7, "pattern": "poisson", "shading": "sample", "seed": 4294967295}}})");
  const ImageSettings& image = scene.image;
  EXPECT_EQ(image.width, 3);
  EXPECT_EQ(image.height, 5);
  EXPECT_EQ(image.background, Color(1, 0, 0.2F, 128.0F / 255));
  EXPECT_EQ(image.color_space, ColorSpace::raw);
  EXPECT_EQ(image.depth_bits, 16);
  EXPECT_EQ(image.depth_buffer, DepthBuffer::w);
  EXPECT_EQ(scene.outputs.depth_range, DVec2(2, 9));
  EXPECT_EQ(image.antialias.samples, 7);
  EXPECT_EQ(image.antialias.pattern, SamplePattern::poisson);
  EXPECT_EQ(image.antialias.shading, ShadingRate::sample);
  EXPECT_EQ(image.antialias.seed, UINT32_MAX);

  const Scene brief =
      scene_of(R"({"image": {"antialias": 9, "depth_bits": "float", "background": [0, 1, 0]}})");
  EXPECT_EQ(brief.image.antialias.samples, 9);
  EXPECT_EQ(brief.image.depth_bits, 0);
  EXPECT_EQ(brief.image.background, Color(0, 1, 0, 1));
}

TEST(SceneKeys, OutputsAndChecks) {
  const Scene scene = scene_of(R"({"time": 2.5, "outputs": ["depth", "normals", "stencil"],
    "targets": {"glow": {"source": "emissive", "background": "#0000ff"}, "copy": {}},
    "exposure": {"frames": 3, "aperture": 0.5, "focus": 7},
    "stereo": {"mode": "anaglyph", "separation": 0.25, "convergence": 4},
    "check": {"tolerance": 5, "max_pixels": 6, "min_psnr": 30, "min_ssim": 0.5,
              "ignore_antialiasing": true, "ignore": [[1, 2, 3, 4]]}})");
  EXPECT_EQ(scene.time, 2.5);
  EXPECT_TRUE(scene.outputs.depth && scene.outputs.normals && scene.outputs.stencil);
  EXPECT_FALSE(scene.outputs.depth_pfm || scene.outputs.ids);
  ASSERT_EQ(scene.targets.size(), 2);
  EXPECT_EQ(scene.targets[0].name, "glow");
  EXPECT_EQ(scene.targets[0].source, TargetSource::emissive);
  EXPECT_EQ(scene.targets[0].background, Color(0, 0, 1, 1));
  EXPECT_EQ(scene.exposure->frames, 3);
  EXPECT_EQ(scene.exposure->aperture, 0.5);
  EXPECT_EQ(scene.exposure->focus, 7);
  EXPECT_EQ(scene.stereo->mode, StereoMode::anaglyph);
  EXPECT_EQ(scene.stereo->separation, 0.25);
  EXPECT_EQ(scene.stereo->convergence, 4);
  EXPECT_EQ(scene.check.tolerance, 5);
  EXPECT_EQ(scene.check.max_pixels, 6);
  EXPECT_EQ(scene.check.min_psnr, 30);
  EXPECT_EQ(scene.check.min_ssim, 0.5);
  EXPECT_TRUE(scene.check.ignore_antialiasing);
  EXPECT_EQ(scene.check.ignore, (std::vector<Rect>{{1, 2, 3, 4}}));

  const Scene brief = scene_of(R"({"outputs": ["depth_pfm", "ids"], "stereo": "files", "exposure": true})");
  EXPECT_TRUE(brief.outputs.depth_pfm && brief.outputs.ids && !brief.outputs.depth);
  EXPECT_EQ(brief.stereo->mode, StereoMode::files);
  EXPECT_EQ(brief.exposure->frames, 16);
}

TEST(SceneKeys, Cameras) {
  const Camera placed = camera_of(R"("eye": [1, 2, 3], "target": [4, 5, 6], "up": [0, 0, 2])");
  EXPECT_EQ(placed.eye, DVec3(1, 2, 3));
  EXPECT_EQ(placed.target, DVec3(4, 5, 6));
  EXPECT_EQ(placed.up, DVec3(0, 0, 2));
  EXPECT_TRUE(camera_of(R"("eye": [0, 5, 0])").eye) << "up along the view is the renderer's to mend";

  const Camera turned = camera_of(R"("view": "isometric", "azimuth": 135, "margin": 0.2, "steady": true)");
  EXPECT_EQ(turned.orbit->azimuth_degrees, 135);
  EXPECT_EQ(turned.orbit->elevation_degrees, isometric_orbit.elevation_degrees);
  EXPECT_EQ(turned.projection.type, ProjectionType::orthographic);
  EXPECT_EQ(turned.margin, 0.2);
  EXPECT_TRUE(turned.steady);
  EXPECT_EQ(camera_of(R"("elevation": 5)").orbit->azimuth_degrees, three_quarter_orbit.azimuth_degrees);
  EXPECT_EQ(camera_of(R"("view": "cavalier")").projection.depth_scale, 1);
  EXPECT_TRUE(camera_of(R"("view": "monge")").monge_sheet);
  EXPECT_EQ(camera_of(R"("view": "top", "projection": {"type": "perspective"})").projection.type,
            ProjectionType::perspective);
}

TEST(SceneKeys, Projections) {
  const Projection perspective = projection_of(R"("fov": 30, "near": 1, "far": 2, "vanishing_points": 2)");
  EXPECT_EQ(perspective.fov_degrees, 30);
  EXPECT_EQ(perspective.near, 1);
  EXPECT_EQ(perspective.far, 2);
  EXPECT_EQ(perspective.vanishing_points, 2);
  for (const std::string type : {"frustum", "orthographic"}) {
    const ViewWindow window =
        *projection_of(R"("left": 1, "right": 2, "bottom": 3, "top": 4, "type": ")" + type + "\"").window;
    EXPECT_EQ(DVec4(window.left, window.right, window.bottom, window.top), DVec4(1, 2, 3, 4));
  }
  EXPECT_EQ(projection_of(R"("type": "orthographic", "height": 3, "near": -5)").height, 3);
  const Projection oblique = projection_of(R"("type": "oblique", "angle": 30, "depth_scale": 0.7)");
  EXPECT_EQ(oblique.type, ProjectionType::oblique);
  EXPECT_EQ(oblique.angle_degrees, 30);
  EXPECT_EQ(oblique.depth_scale, 0.7);
  EXPECT_EQ(projection_of(R"("type": "cabinet")").depth_scale, 0.5);
  EXPECT_EQ(projection_of(R"("type": "cavalier")").depth_scale, 1);
  const Projection given =
      projection_of(R"("type": "matrix", "matrix": [[1,0,0,0], [0,1,0,0], [0,0,2,3], [0,0,-1,0]])");
  EXPECT_EQ(given.clip_from_view * DVec4(0, 0, 5, 1), DVec4(0, 0, 13, -5));
}

TEST(SceneKeys, Lights) {
  const std::vector<Light> lights = scene_of(R"({"lights": [{"type": "environment"},
    {"type": "directional", "shadow": true}, {"type": "point"},
    {"type": "spot", "color": "#ff0000", "intensity": 2, "space": "camera", "direction": [1, 2, 3],
     "position": [4, 5, 6], "attenuation": [0, 1, 2], "angle": 40, "inner_angle": 10, "exponent": 3,
     "shadow": {"size": 64, "softness": 2, "bias": 4}}]})")
                                        .passes[0]
                                        .lights;
  EXPECT_EQ(lights[0].type, LightType::environment);
  EXPECT_EQ(lights[1].shadow->size, 1024);
  EXPECT_EQ(lights[2].type, LightType::point);
  const Light& spot = lights[3];
  EXPECT_EQ(spot.type, LightType::spot);
  EXPECT_EQ(spot.color, Color(1, 0, 0, 1));
  EXPECT_EQ(spot.intensity, 2);
  EXPECT_EQ(spot.space, LightSpace::camera);
  EXPECT_EQ(spot.direction, DVec3(1, 2, 3));
  EXPECT_EQ(spot.position, DVec3(4, 5, 6));
  EXPECT_EQ(spot.attenuation, Vec3(0, 1, 2));
  EXPECT_EQ(DVec3(spot.angle_degrees, *spot.inner_angle_degrees, spot.exponent), DVec3(40, 10, 3));
  EXPECT_EQ(Vec3(spot.shadow->size, spot.shadow->softness, spot.shadow->bias), Vec3(64, 2, 4));
}

TEST(SceneKeys, TransformsGiveWorkedValues) {
  const std::string steps =
      R"("transform": [{"rotate": {"axis": [0, 0, 1], "angle": 90}}, {"translate": [0.1, -0.2, 0.5]}])";
  EXPECT_THAT(moved(steps, {0.5, 0.5, 0}), IsNear(DVec3(-0.4, 0.3, 0.5)));
  // In the turned frame, the same offset points another way: (0.6, 0.3, 0.5) turned.
  EXPECT_THAT(moved(steps + R"(, "transform_frame": "local")", {0.5, 0.5, 0}), IsNear(DVec3(-0.3, 0.6, 0.5)));
  EXPECT_THAT(
      moved(R"("transform": [{"rotate": {"axis": [0, 1e-200, 0], "angle": 180, "pivot": [1, 0, 0]}}])",
            {0, 7, 0}),
      IsNear(DVec3(2, 7, 0)));
  EXPECT_EQ(moved(R"("transform": [{"scale": 2}, {"scale": [1, 2, 3]}, {"scale": [5, 7]}])", {1, 1, 1}),
            DVec3(10, 28, 6));
  EXPECT_EQ(moved(R"("transform": [{"shear": {"xy": 1, "xz": 2, "yx": 3, "yz": 4, "zx": 5, "zy": 6}}])",
                  {1, 10, 100}),
            DVec3(211, 413, 165));
  EXPECT_EQ(moved(R"("transform": [{"matrix": [[0,1,0,5], [1,0,0,6], [0,0,1,7], [0,0,0,1]]}])", {1, 2, 3}),
            DVec3(7, 7, 10));
  EXPECT_EQ(moved(R"("transform": [{"rotate": 90}, {"translate": [1, 2]}])", {1, 0, 3}), DVec3(1, 3, 3));
}

TEST(SceneKeys, State) {
  const State state = state_of(R"("cull": "front", "front_face": "cw", "clip_planes": [[1, 2, 3, 4]],
    "polygon_mode": "point", "interpolation": "affine", "point_size": 3, "point_units": "world",
    "point_smooth": true, "line_width": 2.5, "line_stepping": "dda", "line_smooth": true,
    "fog": {"mode": "exp2", "color": "#ffffff", "density": 0.5}, "alpha_test": {"func": "gequal", "ref": 0.25},
    "scissor": [-1, 2, 3, 0], "dither": 3, "logic_op": "xor", "color_mask": [true, false, true, false],
    "depth": {"test": false, "func": "notequal", "write": false, "range": [1, 0.5], "offset": [-1, 2]},
    "stencil": {"func": "equal", "ref": 1, "mask": 2, "write_mask": 3, "fail": "zero", "zfail": "decr_wrap",
                "zpass": "invert", "back": {"zfail": "incr_wrap"}},
    "blend": {"src": "src_alpha_saturate", "dst": "one_minus_src1_color", "equation": "reverse_subtract",
              "color": [0, 0, 1, 0.5], "alpha": {"src": "constant_alpha"}})");
  EXPECT_EQ(state.cull, Cull::front);
  EXPECT_EQ(state.front_face, FrontFace::cw);
  EXPECT_EQ(state.clip_planes, (std::vector<DVec4>{{1, 2, 3, 4}}));
  EXPECT_EQ(state.polygon_mode, PolygonMode::point);
  EXPECT_EQ(state.interpolation, Interpolation::affine);
  EXPECT_EQ(state.point_size, 3);
  EXPECT_EQ(state.point_units, PointUnits::world);
  EXPECT_TRUE(state.point_smooth && state.line_smooth);
  EXPECT_EQ(state.line_width, 2.5);
  EXPECT_EQ(state.line_stepping, LineStepping::dda);
  EXPECT_EQ(state.fog->mode, FogMode::exp2);
  EXPECT_EQ(state.fog->color, Color(1));
  EXPECT_EQ(state.fog->density, 0.5);
  EXPECT_EQ(state.alpha_test->func, Comparison::gequal);
  EXPECT_EQ(state.alpha_test->ref, 0.25);
  EXPECT_EQ(state.scissor, (Rect{-1, 2, 3, 0}));
  EXPECT_EQ(state.dither_bits, 3);
  EXPECT_EQ(state.logic_op, LogicOp::xor_bits);
  EXPECT_EQ(state.color_mask, (ColorMask{true, false, true, false}));
  EXPECT_EQ(state.depth, (DepthState{false, Comparison::notequal, false, {1, 0.5}, {-1, 2}}));
  for (const StencilFace& face : {state.stencil->front, state.stencil->back}) {
    EXPECT_EQ(face.func, Comparison::equal);
    EXPECT_EQ(Vec3(face.ref, face.mask, face.write_mask), Vec3(1, 2, 3));
    EXPECT_EQ(face.fail, StencilOp::zero);
    EXPECT_EQ(face.zpass, StencilOp::invert);
  }
  EXPECT_EQ(state.stencil->front.zfail, StencilOp::decr_wrap);
  EXPECT_EQ(state.stencil->back.zfail, StencilOp::incr_wrap);
  BlendFunction blend{BlendFactor::src_alpha_saturate, BlendFactor::one_minus_src1_color,
                      BlendEquation::reverse_subtract};
  EXPECT_EQ(state.blend->rgb, blend);
  blend.src = BlendFactor::constant_alpha;
  EXPECT_EQ(state.blend->alpha, blend);
  EXPECT_EQ(state.blend->color, Color(0, 0, 1, 0.5));

  EXPECT_EQ(state_of(R"("dither": true)").dither_bits, 8);
  const Fog fog = *state_of(R"("fog": {"start": 2, "end": 5})").fog;
  EXPECT_EQ(fog.mode, FogMode::linear);
  EXPECT_EQ(Vec2(fog.start, fog.end), Vec2(2, 5));
}

// Bits 0 to 3 of an operation's value are its truth table, so a word in the wrong place shows.
TEST(SceneKeys, LogicOpsMeanWhatTheyAreCalled) {
  constexpr int s = 0b0011;
  constexpr int d = 0b0101;
  const std::vector<std::pair<std::string, int>> tables{{"clear", 0},
                                                        {"and", s & d},
                                                        {"and_reverse", s & ~d},
                                                        {"copy", s},
                                                        {"and_inverted", ~s & d},
                                                        {"noop", d},
                                                        {"xor", s ^ d},
                                                        {"or", s | d},
                                                        {"nor", ~(s | d)},
                                                        {"equiv", ~(s ^ d)},
                                                        {"invert", ~d},
                                                        {"or_reverse", s | ~d},
                                                        {"copy_inverted", ~s},
                                                        {"or_inverted", ~s | d},
                                                        {"nand", ~(s & d)},
                                                        {"set", ~0}};
  for (const auto& [word, table] : tables) {
    EXPECT_EQ(static_cast<int>(*state_of(R"("logic_op": ")" + word + "\"").logic_op), table & 15) << word;
  }
}

TEST(SceneKeys, StateIsInheritedKeyByKeyAndShared) {
  const Scene scene = scene_of(R"({"state": {"cull": "back", "depth": {"write": false}}, "passes": [
    {"state": {"stencil": {"ref": 1}, "blend": {}, "scissor": [0, 0, 1, 1], "clip_planes": [[1, 0, 0, 0]]},
     "objects": [{"children": [{}]},
                 {"state": {"depth": {"func": "always"}, "stencil": false, "blend": null, "scissor": false,
                            "clip_planes": []}}]}]})");
  const std::vector<Object>& objects = scene.passes[0].objects;
  EXPECT_EQ(objects[0].state, objects[0].children[0].state);
  EXPECT_TRUE(objects[0].state->stencil && !objects[0].state->depth.write);
  const State& own = *objects[1].state;
  EXPECT_EQ(own.cull, Cull::back);
  EXPECT_EQ(own.depth, DepthState{.func = Comparison::always}) << "a key replaces the inherited one whole";
  EXPECT_FALSE(own.stencil || own.blend || own.scissor || !own.clip_planes.empty());
}

TEST(SceneKeys, TargetsHaveTheirOwnStateAndColours) {
  const Object object =
      scene_of(R"({"targets": {"t": {}}, "objects": [{"material": {"targets": {"t": "#00ff00"}},
    "state": {"targets": {"t": {"blend": {"dst": "one"}, "color_mask": [false, true, true, true]}}}}]})")
          .passes[0]
          .objects[0];
  EXPECT_EQ(object.material->targets.at("t"), Color(0, 1, 0, 1));
  EXPECT_EQ(object.state->targets.at("t").blend->rgb.dst, BlendFactor::one);
  EXPECT_FALSE(object.state->targets.at("t").color_mask[0]);
}

TEST(SceneKeys, ObjectsInheritAllButPlacement) {
  const Scene scene = scene_of(
      R"({"cells": {"a": {"min": [0, 0, 0], "max": [1, 2, 3]}, "b": {"min": [0, 0, 0], "max": [0, 0, 0]}},
    "portals": [{"cells": ["b", "a"], "points": [[0, 0, 0], [1, 0, 0], [0, 1, 0]]}],
    "objects": [{"name": "arm", "material": {}, "fallback_material": {"shininess": 2}, "casts_shadow": false,
      "cell": "b", "section": {"plane": [1, 2, 3, 4], "color": "#0000ff"},
      "edges": {"angle": 10, "color": "#ff0000", "width": 2}, "wireframe": true, "transform": [{"scale": 2}],
      "motion": {"translate": [1, 0, 0], "rotate": {"axis": [1, 0, 0], "angle": 5, "pivot": [0, 0, 1]}},
      "children": [{}, {"name": "hand", "edges": false, "section": false, "cell": false}]}, {"children": [{}]}]})");
  EXPECT_EQ(scene.cells[0].bounds.max, DVec3(1, 2, 3));
  EXPECT_EQ(scene.portals[0].cells, (std::array<size_t, 2>{1, 0}));
  EXPECT_EQ(scene.portals[0].points[2], DVec3(0, 1, 0));
  const Object& arm = scene.passes[0].objects[0];
  EXPECT_EQ(arm.motion->translate + arm.motion->axis + arm.motion->pivot, DVec3(2, 0, 1));
  EXPECT_EQ(arm.motion->angle_degrees, 5);
  const Object& child = arm.children[0];
  EXPECT_EQ(child.name, "arm");
  EXPECT_EQ(child.material, arm.material);
  EXPECT_EQ(child.fallback_material->shininess, 2);
  EXPECT_EQ(child.cell, 1);
  EXPECT_EQ(child.section->plane, DVec4(1, 2, 3, 4));
  EXPECT_EQ(child.section->color, Color(0, 0, 1, 1));
  EXPECT_EQ(Vec3(child.edges->angle_degrees, child.edges->color.r, child.edges->width), Vec3(10, 1, 2));
  EXPECT_TRUE(child.wireframe && !child.casts_shadow && !child.motion);
  EXPECT_EQ(child.parent_from_object, DMat4(1));
  const Object& hand = arm.children[1];
  EXPECT_TRUE(hand.name == "hand" && !hand.edges && !hand.section && !hand.cell);
  EXPECT_EQ(scene.passes[0].objects[1].children[0].name, "/objects/1/children/0");
}

TEST(SceneKeys, PassesStartFromTheTopLevel) {
  const Scene scene = scene_of(R"({"camera": {"eye": [1, 0, 0]}, "lights": [], "visibility": "warnock",
    "occlusion_culling": true, "portal_culling": false, "ambient_occlusion": {"strength": 2, "radius": 0.5},
    "ground": {"shadow": true, "softness": 0.25, "grid": true, "grid_color": "#ff0000", "grid_spacing": 5, "unit": "mm"},
    "passes": [{"objects": [{}]}, {"camera": {}, "lights": [{"type": "ambient"}], "visibility": "reverse_painter",
      "ambient_occlusion": false, "ground": {"shadow": 0.75}, "viewport": [1, 2, 3, 4],
      "clear": {"color": "#00ff00", "depth": 0.5, "stencil": 7}, "accum": [{"op": "mult", "value": 2}, {"op": "return"}]}]})");
  const Pass& first = scene.passes[0];
  EXPECT_EQ(first.objects[0].name, "/passes/0/objects/0");
  EXPECT_TRUE(first.camera.eye && first.lights.empty() && first.occlusion_culling && !first.portal_culling);
  EXPECT_FALSE(first.viewport || first.clear.color || first.clear.depth || first.clear.stencil);
  EXPECT_EQ(first.visibility, Visibility::warnock);
  EXPECT_EQ(Vec2(first.ambient_occlusion->strength, first.ambient_occlusion->radius), Vec2(2, 0.5));
  const Ground& ground = *first.ground;
  EXPECT_EQ(Vec4(ground.shadow, ground.softness, ground.grid_color.r, *ground.grid_spacing),
            Vec4(0.5, 0.25, 1, 5));
  EXPECT_TRUE(ground.grid && ground.unit == "mm");

  const Pass& second = scene.passes[1];
  EXPECT_TRUE(!second.camera.eye && second.lights.size() == 1 && !second.ambient_occlusion);
  EXPECT_EQ(second.visibility, Visibility::reverse_painter);
  EXPECT_EQ(second.ground->shadow, 0.75);
  EXPECT_EQ(second.viewport, (Rect{1, 2, 3, 4}));
  EXPECT_EQ(second.clear.color, Color(0, 1, 0, 1));
  EXPECT_EQ(Vec2(*second.clear.depth, *second.clear.stencil), Vec2(0.5, 7));
  EXPECT_TRUE(second.accum[0].op == AccumOp::mult && second.accum[0].value == 2);
  EXPECT_TRUE(second.accum[1].op == AccumOp::write_back && second.accum[1].value == 1);
}

}  // namespace
}  // namespace rastr::scene_text

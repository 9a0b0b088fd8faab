#include "gl/random/random_scene.h"

namespace rastr::mesa {
namespace {

Json random_comparison(Dice& dice) {
  return dice.one_of({"never", "less", "equal", "lequal", "greater", "notequal", "gequal", "always"});
}

Json random_depth(Dice& dice, const Setting& setting) {
  Json depth{{"test", dice.chance(0.85)}, {"write", dice.chance(0.7)}};
  if (dice.chance(0.6)) depth["func"] = random_comparison(dice);
  if (dice.chance(0.3)) depth["range"] = dice.reals(2, 0, 1);
  if (dice.chance(0.3))
    depth["offset"] = {dice.real(-8, 8), dice.whole(-100, 100) * (setting.fixed_point_depth ? 1000 : 1)};
  return depth;
}

Json random_stencil_face(Dice& dice) {
  const auto operation = [&] {
    return dice.one_of({"keep", "zero", "replace", "incr", "incr_wrap", "decr", "decr_wrap", "invert"});
  };
  const auto mask = [&] { return dice.chance(0.7) ? 255 : dice.whole(0, 255); };
  return {{"func", dice.chance(0.3) ? Json("always") : random_comparison(dice)},
          {"ref", dice.one_of({0, 1, 1, 2, 128, 255})},
          {"mask", mask()},
          {"write_mask", mask()},
          {"fail", operation()},
          {"zfail", operation()},
          {"zpass", operation()}};
}

Json random_blend_function(Dice& dice) {
  const auto factor = [&] {
    if (dice.chance(3.0 / 19)) return dice.one_of({"zero", "one", "src_alpha_saturate"});
    const std::string complement = dice.chance(0.5) ? "one_minus_" : "";
    const std::string source = dice.one_of({"src", "dst", "constant", "src1"});
    return Json(complement + source + (dice.chance(0.5) ? "_color" : "_alpha"));
  };
  return {{"src", factor()},
          {"dst", factor()},
          {"equation", dice.one_of({"add", "add", "add", "subtract", "reverse_subtract", "min", "max"})}};
}

void add_clipping(Dice& dice, const Setting& setting, Json& state) {
  if (dice.chance(0.5)) state["cull"] = dice.one_of({"none", "back", "front"});
  if (dice.chance(0.3)) state["front_face"] = "cw";
  if (!setting.multisampled && dice.chance(0.3)) state["scissor"] = random_rect(dice);
  if (!setting.unclipped && dice.chance(0.5)) {
    state["clip_planes"] = dice.list(dice.whole(1, 3), [&] {
      Json plane = dice.direction();
      plane.push_back(dice.real(0, 1));
      return plane;
    });
  }
}

void add_tests(Dice& dice, const Setting& setting, Json& state) {
  if (dice.chance(0.5)) state["depth"] = random_depth(dice, setting);
  if (dice.chance(0.6)) {
    state["stencil"] = random_stencil_face(dice);
    if (dice.chance(0.4)) state["stencil"]["back"] = random_stencil_face(dice);
  }
  if (dice.chance(0.2))
    state["alpha_test"] = {{"func", random_comparison(dice)}, {"ref", dice.real(0.2, 0.8) + 5e-4}};
  if (dice.chance(0.2)) state["color_mask"] = dice.list(4, [&] { return dice.chance(0.6); });
}

void add_blending(Dice& dice, Json& state) {
  if (dice.chance(0.6)) {
    state["blend"] = random_blend_function(dice);
    state["blend"]["color"] = dice.color_with_alpha();
    if (dice.chance(0.5)) state["blend"]["alpha"] = random_blend_function(dice);
  }
  if (dice.chance(0.3)) {
    state["fog"] = {{"mode", dice.one_of({"linear", "exp", "exp2"})}, {"color", dice.color()}};
    state["fog"].update(state["fog"]["mode"] == "linear"
                            ? Json{{"start", dice.real(0, 3)}, {"end", dice.real(4, 8)}}
                            : Json{{"density", dice.real(0.05, 0.5)}});
  }
}

}  // namespace

Json random_rect(Dice& dice) {
  return {dice.whole(-8, random_width / 3), dice.whole(-8, random_height / 3),
          dice.whole(random_width / 2, random_width), dice.whole(random_height / 2, random_height)};
}

Json random_state(Dice& dice, const Mix& mix, const Setting& setting) {
  Json state = Json::object();
  if (setting.unclipped && dice.chance(0.4)) state["interpolation"] = "affine";
  if (dice.chance(mix.clipping)) add_clipping(dice, setting, state);
  if (dice.chance(mix.tests)) add_tests(dice, setting, state);
  if (dice.chance(mix.blending)) add_blending(dice, state);
  if (dice.chance(mix.logic)) {
    state["logic_op"] =
        dice.one_of({"clear", "and", "and_reverse", "copy", "and_inverted", "noop", "xor", "or", "nor",
                     "equiv", "invert", "or_reverse", "copy_inverted", "or_inverted", "nand", "set"});
  }
  if (dice.chance(mix.thin_primitives)) {
    state["point_size"] = dice.whole(1, 8);
    state["line_width"] = dice.one_of({1, 1, 1, 2, 3, 4});
  }
  return state;
}

}  // namespace rastr::mesa

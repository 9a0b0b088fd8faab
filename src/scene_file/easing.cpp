#include "scene_file/easing.h"

namespace rastr::scene_format {

double Easing::progress(double elapsed) const {
  if (holds || elapsed <= 0) return 0;
  if (leaving.x == leaving.y && arriving.x == arriving.y) return elapsed;
  const auto curve = [&](double t) {
    return (leaving * (1 - t) + arriving * t) * (3 * t * (1 - t)) + t * t * t;
  };
  // The curve's x never falls, so bisection finds the parameter.
  double t = 0.5;
  double step = 0.25;
  for (int i = 0; i < 52 && curve(t).x != elapsed; ++i, step /= 2) t += curve(t).x < elapsed ? step : -step;
  return curve(t).y;
}

Easing read_easing(const Node& node) {
  if (node.is(Json::Kind::string)) {
    // In the order of easing_names, with the control points of CSS Easing Functions.
    static const Easing named[] = {{},
                                   {.holds = true},
                                   {false, {0.25, 0.1}, {0.25, 1}},
                                   {false, {0.42, 0}, {1, 1}},
                                   {false, {0, 0}, {0.58, 1}},
                                   {false, {0.42, 0}, {0.58, 1}}};
    return named[node.word_index()];
  }
  for (const size_t x : {0, 2}) {
    if (node.at(x).number() < 0 || node.at(x).number() > 1)
      node.at(x).fail("in an easing [x1, y1, x2, y2], x1 and x2 are from 0 to 1");
  }
  return {false, {node.at(0).number(), node.at(1).number()}, {node.at(2).number(), node.at(3).number()}};
}

}  // namespace rastr::scene_format

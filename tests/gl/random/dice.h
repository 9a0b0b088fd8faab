#pragma once

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <nlohmann/json.hpp>
#include <random>

namespace rastr::mesa {

using Json = nlohmann::json;

// Random JSON values, the same for a seed with every standard library. Draw them inside braces or in separate
// statements: a call's arguments have no order.
class Dice {
 public:
  explicit Dice(uint32_t seed) : engine_(seed) {}

  // Both ends included.
  int whole(int low, int high) {
    return low + static_cast<int>(engine_() % static_cast<uint32_t>(high - low + 1));
  }
  bool chance(double share) { return whole(0, 999) < share * 1000; }
  // To three decimals, so that a printed scene is short.
  double real(double low, double high) {
    return whole(static_cast<int>(std::lround(low * 1000)), static_cast<int>(std::lround(high * 1000))) /
           1000.0;
  }
  Json one_of(std::initializer_list<Json> choices) {
    return choices.begin()[whole(0, static_cast<int>(choices.size()) - 1)];
  }

  template <class Make>
  Json list(int count, const Make& make) {
    Json values = Json::array();
    for (int i = 0; i < count; ++i) values.push_back(make());
    return values;
  }
  Json reals(int count, double low, double high) {
    return list(count, [&] { return real(low, high); });
  }
  Json point(double reach) { return reals(3, -reach, reach); }
  // Never of zero length.
  Json direction() { return {real(-1, 1), real(-1, 1), real(0.1, 1) * one_of({-1, 1}).get<int>()}; }
  Json color() { return reals(3, 0.05, 1); }
  Json color_with_alpha() { return reals(4, 0.05, 0.95); }

 private:
  std::mt19937 engine_;
};

}  // namespace rastr::mesa

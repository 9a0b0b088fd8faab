#pragma once

#include <cstdint>
#include <random>
#include <set>
#include <string>
#include <string_view>

#include "scene_file/grammar.h"
#include "scene_file/json/json.h"

namespace rastr::testing {

// Every key of the scene format, as "camera.eye".
std::set<std::string> all_scene_keys();

// Sets keys of a scene to values that their types allow, but that nobody would write: the ends of a range,
// zeros, 1e38 and 1e-45. It follows the format's own tables, so it knows a new key at once.
class SceneMutator {
 public:
  struct Mutation {
    std::string scene;
    std::string key;
  };

  explicit SceneMutator(uint32_t seed) : random_(seed) {}

  // Takes one of `preferred` if the scene has a place for it. Throws an Error when the scene is not JSON.
  Mutation mutate(std::string_view scene, const std::set<std::string>& preferred = {});

 private:
  using Json = scene_format::Json;
  using Type = scene_format::Type;

  size_t below(size_t count) { return random_() % count; }
  double number(const scene_format::Range& range);
  std::string text(const Type& type);
  Json value(const Type& type, int depth);
  void change(Json& present, const Type& type);

  std::mt19937 random_;
};

}  // namespace rastr::testing

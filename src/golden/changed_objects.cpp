#include "golden/changed_objects.h"

#include <algorithm>
#include <map>
#include <string_view>

#include "golden/compare.h"

namespace rastr {
namespace {

struct Evidence {
  uint64_t pixels = 0;
  uint64_t differing = 0;
  bool differs_inside = false;  // away from its outline

  bool surely_changed() const { return differs_inside || 2 * differing > pixels; }
};

std::vector<Evidence> gather_evidence(const Raster<PixelState>& states, const Raster<uint32_t>& ids,
                                      size_t object_count) {
  std::vector<Evidence> evidence(object_count + 1);
  for (int y = 0; y < ids.height; ++y) {
    for (int x = 0; x < ids.width; ++x) {
      const uint32_t id = ids.at(x, y);
      ++evidence[id].pixels;
      if (states.at(x, y) != PixelState::differs) continue;
      ++evidence[id].differing;
      bool inside = true;
      for_neighbourhood(ids, x, y, [&](uint32_t neighbour) { inside &= neighbour == id; });
      evidence[id].differs_inside |= inside;
    }
  }
  return evidence;
}

// A pixel on an outline mixes several objects but has the id of one. It is attributed to one that is known to
// have changed, and failing that to an object rather than to the background.
uint32_t owner_of(const Raster<uint32_t>& ids, int x, int y, const std::vector<Evidence>& evidence) {
  const auto rank = [&](uint32_t id) { return std::pair(evidence[id].surely_changed(), id != 0); };
  uint32_t owner = ids.at(x, y);
  for_neighbourhood(ids, x, y, [&](uint32_t neighbour) {
    if (rank(neighbour) > rank(owner)) owner = neighbour;
  });
  return owner;
}

}  // namespace

std::vector<ChangedObject> find_changed_objects(const Raster<PixelState>& states, const Raster<uint32_t>& ids,
                                                const std::vector<std::string>& names) {
  const std::vector<Evidence> evidence = gather_evidence(states, ids, names.size());
  std::vector<uint64_t> pixels(evidence.size());
  for (int y = 0; y < ids.height; ++y) {
    for (int x = 0; x < ids.width; ++x) {
      if (states.at(x, y) == PixelState::differs) ++pixels[owner_of(ids, x, y, evidence)];
    }
  }

  std::vector<ChangedObject> objects;
  std::map<std::string_view, size_t> place_of_name;
  for (uint32_t id = 0; id < pixels.size(); ++id) {
    if (pixels[id] == 0) continue;
    const std::string_view name = id == 0 ? std::string_view() : names[id - 1];
    const size_t place =
        name.empty() ? objects.size() : place_of_name.emplace(name, objects.size()).first->second;
    if (place == objects.size()) objects.push_back({id, std::string(name)});
    objects[place].pixels += pixels[id];
  }
  std::stable_sort(objects.begin(), objects.end(),
                   [](const ChangedObject& a, const ChangedObject& b) { return a.pixels > b.pixels; });
  return objects;
}

}  // namespace rastr

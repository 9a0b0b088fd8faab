#include "golden/changed_objects.h"

#include <algorithm>
#include <map>
#include <set>

#include "formats/text/text.h"
#include "golden/compare.h"

namespace rastr {
namespace {

struct Evidence {
  uint64_t pixels = 0;
  uint64_t differing = 0;
  bool differs_inside = false;  // away from its outline
  bool removed = false;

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
  const auto rank = [&](uint32_t id) {
    return std::tuple(evidence[id].removed, evidence[id].surely_changed(), id != 0);
  };
  uint32_t owner = ids.at(x, y);
  for_neighbourhood(ids, x, y, [&](uint32_t neighbour) {
    if (rank(neighbour) > rank(owner)) owner = neighbour;
  });
  return owner;
}

// The differing pixels of each object. Those of the earlier map follow those of the present one.
std::vector<ChangedObject> count_owned_pixels(const Raster<PixelState>& states, const ObjectMap& now,
                                              const ObjectMap& before) {
  const bool has_past = before.ids.width == states.width && before.ids.height == states.height;
  const std::vector<Evidence> evidence = gather_evidence(states, now.ids, now.names.size());
  std::vector<Evidence> past;
  if (has_past) past = gather_evidence(states, before.ids, before.names.size());

  std::vector<ChangedObject> owners(1);
  std::set<std::string> present;
  for (uint32_t id = 1; id < evidence.size(); ++id) {
    owners.push_back({id, now.names[id - 1]});
    present.insert(to_utf8(owners.back().name));
  }
  std::set<std::string> earlier;
  for (uint32_t id = 1; id < past.size(); ++id) {
    earlier.insert(to_utf8(before.names[id - 1]));
    past[id].removed = !present.contains(to_utf8(before.names[id - 1]));
    owners.push_back({id, before.names[id - 1], 0, past[id].removed});
  }
  std::vector<bool> is_new(evidence.size());
  for (uint32_t id = 1; id < evidence.size(); ++id)
    is_new[id] = !earlier.contains(to_utf8(now.names[id - 1]));

  for (int y = 0; y < states.height; ++y) {
    for (int x = 0; x < states.width; ++x) {
      if (states.at(x, y) != PixelState::differs) continue;
      const uint32_t owner = owner_of(now.ids, x, y, evidence);
      const uint32_t former = has_past ? owner_of(before.ids, x, y, past) : 0;
      const bool goes_to_former = former != 0 && (owner == 0 || past[former].removed);
      if (goes_to_former) ++owners[now.names.size() + former].pixels;
      if (!goes_to_former || is_new[owner]) ++owners[owner].pixels;
    }
  }
  return owners;
}

}  // namespace

std::vector<ChangedObject> find_changed_objects(const Raster<PixelState>& states, const ObjectMap& now,
                                                const ObjectMap& before) {
  std::vector<ChangedObject> objects;
  std::map<std::string, size_t> place_of_name;
  for (const ChangedObject& owner : count_owned_pixels(states, now, before)) {
    if (owner.pixels == 0) continue;
    const size_t place =
        owner.name.empty() ? objects.size() : place_of_name.emplace(owner.name, objects.size()).first->second;
    if (place == objects.size()) {
      objects.push_back(owner);
    } else {
      objects[place].pixels += owner.pixels;
    }
  }
  std::ranges::stable_sort(objects, std::greater(), &ChangedObject::pixels);
  return objects;
}

}  // namespace rastr

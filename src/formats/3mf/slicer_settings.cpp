#include "formats/3mf/slicer_settings.h"

#include <algorithm>
#include <set>
#include <utility>

#include "formats/3mf/xml.h"
#include "platform/error.h"

namespace rastr::threemf {
namespace {

struct Helpers {
  std::set<uint32_t> components;                      // Bambu Studio and OrcaSlicer
  std::vector<std::pair<uint32_t, uint32_t>> ranges;  // PrusaSlicer: the first and last triangle
};

void remove_triangles(ObjectSource& object, std::vector<std::pair<uint32_t, uint32_t>>& ranges) {
  std::sort(ranges.begin(), ranges.end());
  auto range = ranges.begin();
  size_t kept = 0;
  for (size_t triangle = 0; triangle < object.corners.size() / 3; ++triangle) {
    while (range != ranges.end() && range->second < triangle) ++range;
    if (range != ranges.end() && range->first <= triangle) continue;
    for (size_t k = 0; k < 3; ++k) object.corners[3 * kept + k] = object.corners[3 * triangle + k];
    if (!object.properties.empty()) object.properties[kept] = object.properties[triangle];
    ++kept;
  }
  object.corners.resize(3 * kept);
  if (!object.properties.empty()) object.properties.resize(kept);
}

std::map<uint32_t, Helpers> read_helpers(const Archive& archive, const Entry& entry, const Limit& nesting) {
  std::map<uint32_t, Helpers> by_object;
  uint32_t object = no_id;
  std::pair<uint32_t, uint32_t> volume;
  read_xml(archive, entry, nesting, [&](const Element& element) {
    if (element.name == "object") {
      object = element.index("id");
    } else if (element.name == "part" && element.find("subtype").value_or("normal_part") != "normal_part") {
      by_object[object].components.insert(element.index("id"));
    } else if (element.name == "volume") {
      volume = {element.index("firstid"), element.index("lastid")};
    } else if (element.parent == "volume" && element.text("key") == "volume_type" &&
               element.text("value") != "ModelPart") {
      by_object[object].ranges.push_back(volume);
    }
  });
  return by_object;
}

}  // namespace

void remove_slicer_helpers(Archive& archive, ModelPart& root, const Limit& nesting) {
  for (const char* name : {"Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"}) {
    const Entry* entry = archive.find(name);
    if (entry == nullptr) continue;
    archive.admit(*entry);
    std::map<uint32_t, Helpers> by_object;
    try {
      by_object = read_helpers(archive, *entry, nesting);
    } catch (const Error& error) {
      root.simplified.push_back(std::string(error.what()) + "; any modifier volumes are drawn");
    }
    for (auto& [id, object] : root.objects) {
      if (!by_object.contains(id)) continue;
      Helpers& helpers = by_object.at(id);
      std::erase_if(object.components,
                    [&](const Reference& part) { return helpers.components.contains(part.object); });
      remove_triangles(object, helpers.ranges);
    }
  }
}

}  // namespace rastr::threemf

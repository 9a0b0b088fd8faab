#include "formats/3mf/slicer_project.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>
#include <utility>

#include "formats/3mf/xml.h"
#include "formats/text/text_scanner.h"
#include "math/transform.h"
#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/strings.h"

namespace rastr::threemf {
namespace {

// A part of an object. Bambu Studio's is a component, and PrusaSlicer's a range of triangles.
struct VolumeSettings {
  uint32_t component = no_id;
  uint32_t first_triangle = no_id;
  uint32_t last_triangle = no_id;
  bool printed = true;
  uint32_t filament = 0;
  std::string name{};
};

struct ObjectSettings {
  std::string name;
  uint32_t filament = 0;
  std::vector<VolumeSettings> volumes;
};

struct PlateSettings {
  Plate plate;
  uint32_t number = 0;
  std::vector<std::pair<uint32_t, uint32_t>> instances;  // an object, and which of its build items
};

uint32_t setting_number(std::string_view text) {
  return static_cast<uint32_t>(
      std::clamp<int64_t>(integer_from_text(trimmed(text)).value_or(0), 0, UINT32_MAX));
}

// Reads model_settings.config and Slic3r_PE_model.config, which are much alike.
struct ModelSettings {
  std::map<uint32_t, ObjectSettings> objects;
  std::vector<PlateSettings> plates;
  ObjectSettings* object = nullptr;

  void visit(const Element& element) {
    if (element.name == "object") {
      object = &objects[element.index("id")];
    } else if (object != nullptr && (element.name == "part" || element.name == "volume")) {
      object->volumes.push_back({element.index_or("id", no_id), element.index_or("firstid", no_id),
                                 element.index_or("lastid", no_id),
                                 element.find("subtype").value_or("normal_part") == "normal_part"});
    } else if (element.name == "plate") {
      plates.emplace_back();
    } else if (element.name == "model_instance" && !plates.empty()) {
      plates.back().instances.emplace_back(no_id, 0);
    } else if (element.name == "metadata") {
      set(element.parent, element.text("key"), element.text("value"));
    }
  }

  void set(std::string_view owner, std::string_view key, std::string_view value) {
    if (owner == "object" && object != nullptr) {
      if (key == "name") object->name = value;
      if (key == "extruder") object->filament = setting_number(value);
    } else if ((owner == "part" || owner == "volume") && object != nullptr && !object->volumes.empty()) {
      VolumeSettings& volume = object->volumes.back();
      if (key == "name") volume.name = value;
      if (key == "extruder") volume.filament = setting_number(value);
      if (key == "volume_type") volume.printed = value == "ModelPart";
      if (key == "modifier" && value == "1") volume.printed = false;
    } else if (owner == "plate" && !plates.empty()) {
      if (key == "plater_id") plates.back().number = setting_number(value);
      if (key == "plater_name") plates.back().plate.name = value;
      if (key == "thumbnail_file") plates.back().plate.picture = value;
    } else if (owner == "model_instance" && !plates.empty() && !plates.back().instances.empty()) {
      if (key == "object_id") plates.back().instances.back().first = setting_number(value);
      if (key == "instance_id") plates.back().instances.back().second = setting_number(value);
    }
  }
};

// Parts that share a mesh share an id too, so the n-th component of an id takes the n-th settings for it.
void apply_to_components(ObjectSource& object, const std::vector<VolumeSettings>& volumes) {
  std::multimap<uint32_t, const VolumeSettings*> by_id;
  for (const VolumeSettings& volume : volumes) by_id.emplace(volume.component, &volume);
  std::vector<Reference> printed;
  for (Reference& component : object.components) {
    if (const auto [first, end] = by_id.equal_range(component.object); first != end) {
      const VolumeSettings& volume = *first->second;
      if (std::next(first) != end) by_id.erase(first);  // the last serves any further components
      if (!volume.printed) continue;
      component.filament = volume.filament;
      component.name = volume.name;
    }
    printed.push_back(std::move(component));
  }
  object.components = std::move(printed);
}

void apply_to_triangles(ObjectSource& object, std::vector<VolumeSettings> volumes) {
  // A lone part with no range is the whole mesh.
  if (volumes.size() == 1 && volumes[0].first_triangle == no_id && volumes[0].filament != 0)
    object.filament = volumes[0].filament;
  std::erase_if(volumes, [](const VolumeSettings& volume) { return volume.first_triangle == no_id; });
  if (volumes.empty()) return;
  // The usual case, which needs no look at each triangle.
  if (const VolumeSettings& only = volumes[0]; volumes.size() == 1 && only.printed &&
                                               only.first_triangle == 0 &&
                                               only.last_triangle >= object.corners.size() / 3 - 1) {
    if (only.filament != 0) object.filament = only.filament;
    return;
  }
  std::ranges::stable_sort(volumes, {}, &VolumeSettings::first_triangle);
  auto volume = volumes.begin();
  size_t kept = 0;
  for (size_t triangle = 0; triangle < object.corners.size() / 3; ++triangle) {
    while (volume != volumes.end() && volume->last_triangle < triangle) ++volume;
    const bool in_volume = volume != volumes.end() && volume->first_triangle <= triangle;
    if (in_volume && !volume->printed) continue;
    for (size_t k = 0; k < 3; ++k) object.corners[3 * kept + k] = object.corners[3 * triangle + k];
    if (!object.properties.empty()) object.properties[kept] = object.properties[triangle];
    if (!object.paint_spans.empty()) object.paint_spans[kept] = object.paint_spans[triangle];
    object.filaments.push_back(in_volume ? volume->filament : 0);
    ++kept;
  }
  object.corners.resize(3 * kept);
  if (!object.properties.empty()) object.properties.resize(kept);
  if (!object.paint_spans.empty()) object.paint_spans.resize(kept);
  if (std::ranges::adjacent_find(object.filaments, std::not_equal_to()) != object.filaments.end()) return;
  if (kept > 0 && object.filaments[0] != 0) object.filament = object.filaments[0];
  object.filaments = {};
}

void apply_to_object(ObjectSource& object, const ObjectSettings& settings) {
  if (!settings.name.empty()) object.name = settings.name;
  object.filament = settings.filament;
  apply_to_components(object, settings.volumes);
  if (!object.corners.empty() && object.filaments.empty()) apply_to_triangles(object, settings.volumes);
}

std::vector<Plate> plates_of(std::vector<PlateSettings> settings, const std::vector<Reference>& build) {
  std::map<uint32_t, std::vector<size_t>> items_of;
  for (size_t item = 0; item < build.size(); ++item) items_of[build[item].object].push_back(item);
  std::ranges::stable_sort(settings, {}, &PlateSettings::number);
  std::vector<Plate> plates;
  for (PlateSettings& plate : settings) {
    std::set<size_t> items;
    for (const auto& [object, instance] : plate.instances) {
      const std::vector<size_t>& candidates = items_of[object];
      if (!candidates.empty()) items.insert(candidates[std::min<size_t>(instance, candidates.size() - 1)]);
    }
    plate.plate.items.assign(items.begin(), items.end());
    plates.push_back(std::move(plate.plate));
  }
  return plates;
}

std::string plate_file(size_t number, std::string_view extension) {
  return "Metadata/plate_" + std::to_string(number) + std::string(extension);
}

// A sliced file may keep only the plates that were sliced, under the numbers that they had in the project.
void find_plate_files(const Package& package, std::vector<Plate>& plates) {
  constexpr size_t max_slicer_plates = 64;
  if (package.first_with_extension(".gcode") != nullptr && plates.size() < max_slicer_plates) {
    size_t last = max_slicer_plates;
    while (last > plates.size() && package.find(plate_file(last, ".gcode")) == nullptr) --last;
    const bool renumbered = std::ranges::any_of(
        plates, [&](const Plate& plate) { return plate.picture == plate_file(last, ".png"); });
    if (!renumbered) plates.resize(last);
  }
  for (size_t i = 0; i < plates.size(); ++i) {
    if (plates[i].picture.empty()) plates[i].picture = plate_file(i + 1, ".png");
    plates[i].sliced = package.find(replace_all(plates[i].picture, ".png", ".gcode")) != nullptr;
  }
}

// A filament is drawn opaque. Bambu Studio writes a clear one as transparent black.
std::optional<Color> filament_color(std::string_view text) {
  const std::optional<Color> color = parse_color(trimmed(replace_all(text, "\"", "")));
  if (!color) return std::nullopt;
  return *color == Color(0) ? Color(1) : Color(Vec3(*color), 1);
}

std::vector<std::optional<Color>> bambu_filaments(const std::string& text) {
  // Keeping only the one key also bounds the depth of what is stored.
  const auto is_wanted = [](int depth, nlohmann::json::parse_event_t event, const nlohmann::json& value) {
    return depth <= 2 && (event != nlohmann::json::parse_event_t::key || value == "filament_colour");
  };
  const nlohmann::json settings = nlohmann::json::parse(text, is_wanted, /*allow_exceptions=*/false);
  if (!settings.is_object()) throw Error("not a valid JSON object");
  std::vector<std::optional<Color>> colors;
  if (!settings.contains("filament_colour")) return colors;
  for (const nlohmann::json& item : settings["filament_colour"]) {
    for (const std::string& color : split(item.is_string() ? item.get<std::string>() : "", ';'))
      colors.push_back(filament_color(color));
  }
  return colors;
}

// Slic3r_PE.config has lines of the form "; key = value".
std::string_view prusa_setting(std::string_view text, const std::string& key) {
  for (TextScanner scanner(text); scanner.find_word();) {
    std::string_view line = scanner.rest_of_line();
    line = trimmed(line.substr(line.starts_with(';') ? 1 : 0));
    const size_t equals = line.find('=');
    if (equals != std::string_view::npos && trimmed(line.substr(0, equals)) == key)
      return trimmed(line.substr(equals + 1));
  }
  return {};
}

// An extruder's own colour goes before that of its filament.
std::vector<std::optional<Color>> prusa_filaments(std::string_view text) {
  std::vector<std::optional<Color>> colors;
  for (const char* key : {"extruder_colour", "filament_colour"}) {
    const std::vector<std::string> values = split(prusa_setting(text, key), ';');
    colors.resize(std::max(colors.size(), values.size()));
    for (size_t i = 0; i < values.size(); ++i) {
      if (!colors[i]) colors[i] = filament_color(values[i]);
    }
  }
  return colors;
}

bool has_prusa_beds(std::string_view text) {
  constexpr std::string_view mark = "generated by PrusaSlicer ";
  const size_t at = text.find(mark);
  if (at == std::string_view::npos) return false;
  const std::vector<std::string> version = split(text.substr(at + mark.size(), 16), '.');
  return version.size() > 1 &&
         std::pair(setting_number(version[0]), setting_number(version[1])) >= std::pair(2U, 9U);
}

// The centre of each build item. PrusaSlicer writes a further instance as an object with one component.
std::vector<DVec3> item_centers(const ModelPart& root) {
  std::map<uint32_t, DVec3> centers;
  for (const auto& [id, object] : root.objects) {
    Bounds bounds;
    for (const DVec3 vertex : object.vertices) bounds.add(vertex);
    if (!bounds.empty()) centers[id] = bounds.center();
  }
  for (const auto& [id, object] : root.objects) {
    if (!object.components.empty())
      centers[id] = transform_point(object.components[0].transform, centers[object.components[0].object]);
  }
  std::vector<DVec3> items;
  items.reserve(root.build.size());
  for (const Reference& item : root.build)
    items.push_back(transform_point(item.transform, centers[item.object]));
  return items;
}

// From version 2.9, PrusaSlicer has up to nine beds in a grid, and only an object's place tells which it is
// on.
std::vector<Plate> prusa_beds(std::string_view text, const ModelPart& root) {
  constexpr std::array<std::array<size_t, 3>, 3> bed_at{
      {{0, 1, 4}, {2, 3, 5}, {6, 7, 8}}};  // by row and column
  if (!has_prusa_beds(text) || root.build.size() < 2) return {};
  Bounds bed;
  for (const std::string& point : split(prusa_setting(text, "bed_shape"), ',')) {
    const std::vector<std::string> xy = split(point, 'x');
    bed.add(DVec3(number_from_text(xy.front()).value_or(0), number_from_text(xy.back()).value_or(0), 0));
  }
  const DVec2 size(bed.size());
  const DVec2 pitch = size + std::min(100.0, 0.3 * glm::length(size));
  std::vector<Plate> beds;
  const std::vector<DVec3> centers = item_centers(root);
  for (size_t item = 0; item < centers.size(); ++item) {
    const DVec2 place(centers[item] - bed.min);
    const DVec2 cell = glm::floor(place / pitch);
    const DVec2 on_bed = place - cell * pitch;
    if (!(cell.x >= 0 && cell.y >= 0 && cell.x < 3 && cell.y < 3 && on_bed.x <= size.x && on_bed.y <= size.y))
      continue;
    const size_t index = bed_at[static_cast<size_t>(cell.y)][static_cast<size_t>(cell.x)];
    beds.resize(std::max(beds.size(), index + 1));
    beds[index].items.push_back(item);
  }
  return beds.size() > 1 ? beds : std::vector<Plate>();
}

}  // namespace

SlicerProject read_slicer_project(const Package& package, ModelPart& root, const Limit& nesting) {
  const auto read_settings = [&](const char* name, const char* consequence, const auto& read) {
    const ZipEntry* entry = package.find(name);
    if (entry == nullptr) return;
    package.count(*entry);
    try {
      read(*entry);
    } catch (const Error& error) {
      root.warnings.push_back((error.place().key.empty() ? entry->name + ": " : "") + error.what() + "; " +
                              consequence);
    }
  };
  SlicerProject project;
  const auto read_objects = [&](const ZipEntry& entry) {
    ModelSettings settings;
    read_xml(package, entry, nesting, {[&](const Element& element) { settings.visit(element); }});
    for (const auto& [id, given] : settings.objects) {
      if (const auto found = root.objects.find(id); found != root.objects.end())
        apply_to_object(found->second, given);
    }
    if (project.plates.empty()) project.plates = plates_of(std::move(settings.plates), root.build);
  };
  for (const char* name : {"Metadata/model_settings.config", "Metadata/Slic3r_PE_model.config"}) {
    read_settings(name, "any modifier volumes are drawn, and the plates and parts are not separated",
                  read_objects);
  }
  find_plate_files(package, project.plates);

  const char* no_colors = "drawn without the filaments' colours";
  read_settings("Metadata/project_settings.config", no_colors, [&](const ZipEntry& entry) {
    project.filaments = bambu_filaments(package.zip().read(entry));
  });
  read_settings("Metadata/Slic3r_PE.config", no_colors, [&](const ZipEntry& entry) {
    const std::string text = package.zip().read(entry);
    if (project.filaments.empty()) project.filaments = prusa_filaments(text);
    if (project.plates.empty()) project.plates = prusa_beds(text, root);
  });
  if (std::ranges::none_of(project.filaments, &std::optional<Color>::has_value)) project.filaments.clear();
  return project;
}

}  // namespace rastr::threemf

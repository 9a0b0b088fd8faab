#include "golden/record.h"

#include <algorithm>
#include <set>

#include "formats/text/text.h"
#include "golden/wording.h"
#include "image/decode.h"
#include "image/encode.h"
#include "image/png/chunks.h"
#include "platform/error.h"
#include "platform/json_text.h"
#include "platform/number_text.h"
#include "scene/census.h"
#include "scene_file/json/parse.h"

namespace rastr {
namespace {

// Ancillary, private, and not to be kept by an editor that changes the pixels. It holds a JSON object, a NUL,
// and a PNG file of the object ids.
constexpr std::string_view record_chunk = "raST";

std::vector<std::string> recorded_texts(const scene_format::Json& root, std::string_view key) {
  std::vector<std::string> texts;
  if (const scene_format::Member* list = root.find(key)) {
    for (const scene_format::Json& item : list->value.items()) texts.push_back(item.text());
  }
  return texts;
}

Bounds recorded_bounds(const scene_format::Json& list) {
  if (list.items().size() != 6) throw Error("the bounds are not six numbers");
  Bounds bounds;
  for (int axis = 0; axis < 3; ++axis) {
    bounds.min[axis] = list.items()[axis].number();
    bounds.max[axis] = list.items()[3 + axis].number();
  }
  return bounds;
}

GoldenRecord parse_record(const png::Chunk& chunk) {
  if (png::make_chunk(chunk.type, chunk.content) != chunk.whole) throw Error("its checksum is wrong");
  const size_t end = std::min(chunk.content.find('\0'), chunk.content.size());
  const scene_format::Json root = scene_format::parse_json(chunk.content.substr(0, end), Limits().nesting);
  GoldenRecord record{.objects = recorded_texts(root, "objects"),
                      .ids_png = std::string(chunk.content.substr(std::min(end + 1, chunk.content.size())))};
  if (const scene_format::Member* bounds = root.find("bounds"))
    record.model = {recorded_bounds(bounds->value), recorded_texts(root, "parts")};
  return record;
}

}  // namespace

void GoldenRecord::set_objects(const ObjectMap& map) {
  objects = map.names;
  Image colors(map.ids.width, map.ids.height);
  std::ranges::transform(map.ids.pixels, colors.pixels.begin(), [](uint32_t id) {
    return Rgba8{static_cast<uint8_t>(id >> 16), static_cast<uint8_t>(id >> 8), static_cast<uint8_t>(id),
                 255};
  });
  ids_png = colors.empty() ? "" : encode_image(colors);
}

ObjectMap GoldenRecord::object_map(const Limit& pixels) const {
  try {
    const Image colors = decode_image(ids_png, pixels);
    ObjectMap map{{colors.width, colors.height}, objects};
    std::ranges::transform(colors.pixels, map.ids.pixels.begin(), [&](Rgba8 color) {
      const uint32_t id = color.r << 16 | color.g << 8 | color.b;
      return id <= objects.size() ? id : 0;
    });
    return map;
  } catch (const Error&) {
    return {};  // it only improves a message
  }
}

ModelRecord record_model(const Model& model) {
  std::set<std::string> names;
  for (const Piece& piece : model.pieces) names.insert(to_utf8(piece.name()));
  names.erase("");
  return {exact_bounds(model), {names.begin(), names.end()}};
}

std::string with_record(std::string png, const GoldenRecord& record) {
  JsonObject json;
  if (record.model) {
    std::vector<std::string> numbers;
    for (const DVec3& corner : {record.model->bounds.min, record.model->bounds.max}) {
      for (int axis = 0; axis < 3; ++axis) numbers.push_back(shortest_text(corner[axis]));
    }
    json.add("bounds", "[" + join(numbers, ", ") + "]").add_texts("parts", record.model->parts);
  }
  json.add_texts("objects", record.objects);
  const size_t end = png.size() - png::make_chunk("IEND", "").size();
  return png.insert(end, png::make_chunk(record_chunk, json.json() + '\0' + record.ids_png));
}

GoldenRecord read_record(std::string_view file) {
  png::ChunkReader chunks(file);
  while (const std::optional<png::Chunk> chunk = chunks.next()) {
    try {
      if (chunk->type == record_chunk) return parse_record(*chunk);
    } catch (const Error& error) {
      throw Error("the record that was stored with this image is damaged: " + error.cause());
    }
  }
  return {};
}

std::string describe_bounds_change(const Bounds& stored, const Bounds& actual) {
  const double reach = glm::length(glm::max(glm::abs(stored.min), glm::abs(stored.max)));
  const double tolerance = 1e-5 * glm::length(stored.size()) + 0x1p-23 * reach;
  std::vector<std::string> changes;
  if (glm::distance(stored.size(), actual.size()) > 2 * tolerance) {
    changes.push_back("the model's size is " + extent_text(actual.size()) + ", not " +
                      extent_text(stored.size()));
  }
  if (glm::distance(stored.center(), actual.center()) > tolerance) {
    changes.push_back((changes.empty() ? "the model's position" : "its position") +
                      std::string(" moved by ") + vector_text(actual.center() - stored.center(), tolerance));
  }
  return join(changes, ", and ");
}

std::string describe_removed_parts(const ModelRecord& stored, const ModelRecord& actual) {
  std::vector<std::string> removed;
  for (const std::string& name : stored.parts) {
    if (!std::ranges::binary_search(actual.parts, name)) removed.push_back('"' + name + '"');
  }
  if (removed.empty()) return "";
  return removed.size() == 1 ? "the part " + removed[0] + " was removed"
                             : "the parts " + short_list(removed) + " were removed";
}

}  // namespace rastr

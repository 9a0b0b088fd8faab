#include "diff/model_text.h"

#include <libdeflate.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "golden/wording.h"
#include "math/color_text.h"
#include "math/hash.h"
#include "platform/json_text.h"
#include "platform/number_text.h"
#include "scene/census.h"
#include "shape/materials.h"

namespace rastr {
namespace {

using shape::ComparedModel;
using shape::ModelComparison;
using shape::PartChange;

std::string quoted_name(const std::string& name) {
  return '"' + name + '"';
}

std::string measure_value_text(double value) {
  return significant_text(value, 6);
}

std::string count_text(uint64_t count) {
  const std::string text = counted(count, "");
  return text.substr(0, text.find(' '));
}

std::string unit_suffix(const ModelComparison& comparison) {
  const std::string& before = comparison.sides[0]->model->unit;
  return before.empty() || before != comparison.sides[1]->model->unit ? "" : " " + before;
}

DVec3 farthest_place(const ModelComparison& comparison) {
  return comparison.farthest->point + comparison.sides[comparison.farthest->side]->surface.origin();
}

const std::string& farthest_part(const ModelComparison& comparison) {
  const ComparedModel& side = *comparison.sides[comparison.farthest->side];
  return side.model->pieces[side.surface.piece_of(comparison.farthest->triangle)].name();
}

std::string volume_text(const shape::Measures& measures) {
  const std::optional<double> volume = measures.volume();
  return volume ? measure_value_text(*volume) : "not closed";
}

std::string growth_text(std::optional<double> before, std::optional<double> after) {
  if (!before || !after || *before == 0 || measure_value_text(*before) == measure_value_text(*after))
    return "";
  const double percent = 100 * (*after / *before - 1);
  return (percent > 0 ? " (+" : " (") +
         (std::abs(percent) < 100 ? significant_text(percent, 3) : fixed_text(percent, 0)) + "%)";
}

// A model's measures, each under its name.
std::vector<std::pair<std::string, std::string>> measure_rows(const Model& model,
                                                              const shape::Measures& measures) {
  const Census census = take_census(model);
  return {{"size", extent_text(measures.bounds.size())},
          {"unit", model.unit.empty() ? "none" : model.unit},
          {"volume", volume_text(measures)},
          {"area", measure_value_text(measures.area)},
          {"triangles", count_text(census.triangles)},
          {"lines", count_text(census.lines)},
          {"points", count_text(census.points)}};
}

bool is_zero_or_none(const std::pair<std::string, std::string>& row) {
  return row.second == "0" || row.second == "none";
}

std::string_view change_word(PartChange::Kind kind) {
  return std::array{"added", "removed", "renamed", "moved", "turned", "reshaped"}[static_cast<size_t>(kind)];
}

std::string describe_part_change(const PartChange& change, double noise) {
  std::string text = std::string(change_word(change.kind)) + ": ";
  if (!change.old_name.empty()) text += quoted_name(change.old_name) + " to ";
  text += quoted_name(change.name);
  if (glm::length(change.offset) <= noise) return text;
  return text + (change.kind == PartChange::Kind::turned ? ", and moved by " : " by ") +
         vector_text(change.offset, noise);
}

void append_first_few(std::vector<std::string>& lines, const std::vector<std::string>& more,
                      std::string_view noun) {
  constexpr size_t most = 40;
  lines.insert(lines.end(), more.begin(), more.begin() + static_cast<ptrdiff_t>(std::min(more.size(), most)));
  if (more.size() > most)
    lines.push_back("and " + counted(more.size() - most, noun) + ", which --json lists");
}

std::string json_number(double value) {
  return significant_text(value + 0.0, 9);
}

std::string checksum_text(uint32_t value) {
  std::string text;
  for (int shift = 28; shift >= 0; shift -= 4) text += "0123456789abcdef"[value >> shift & 15];
  return text;
}

template <class Value>
uint32_t checksum_of(const Value& value) {
  return libdeflate_crc32(0, &value, sizeof value);
}

// Sums, so that no order matters: one of each triangle's corners, and one of what they carry.
struct Fingerprints {
  uint32_t shape = 0;
  uint32_t colors = 0;
  uint32_t uvs = 0;
};

Fingerprints fingerprints_of(const shape::Surface& surface) {
  Fingerprints sums;
  for (size_t piece = 0; piece < surface.model().pieces.size(); ++piece) {
    const Mesh& mesh = *surface.model().pieces[piece].mesh;
    for (uint32_t index = surface.first_triangle(piece); index < surface.first_triangle(piece + 1); ++index) {
      const shape::Triangle triangle = surface.triangle(index);
      uint32_t corners = 0;
      for (int corner = 0; corner < 3; ++corner) {
        const uint32_t place = mix_bits(checksum_of(Vec3(triangle[corner] + surface.origin()) + 0.0F));
        const uint32_t vertex = surface.mesh_vertex(piece, index, corner);
        corners += place;
        if (!mesh.colors.empty()) sums.colors += hash_combine(place, checksum_of(mesh.colors[vertex]));
        if (!mesh.uvs.empty()) sums.uvs += hash_combine(place, checksum_of(mesh.uvs[vertex] + 0.0F));
      }
      sums.shape += mix_bits(corners);
    }
  }
  return sums;
}

std::string describe_image(const Bitmap& bitmap) {
  const std::unique_ptr<RowReader> rows = bitmap.rows();
  uint32_t checksum = 0;
  for (int y = 0; y < bitmap.height(); ++y)
    checksum = libdeflate_crc32(checksum, rows->next_row(), bitmap.width() * sizeof(Rgba8));
  return size_text(bitmap.width(), bitmap.height()) + ", checksum " + checksum_text(checksum);
}

std::set<std::string> material_lines(const Model& model) {
  std::set<std::string> lines;
  std::set<const Material*> seen{nullptr};
  std::map<const Bitmap*, std::string> images;
  for (const Piece& piece : model.pieces) {
    if (!seen.insert(piece.material.get()).second) continue;
    const std::string subject = "material " + quoted_name(piece.material->name) + ": ";
    std::string factors = subject + "colour " + hex_text(piece.material->color);
    if (piece.material->shading == Shading::unlit) factors += ", unlit";
    Material plain;
    plain.shading = piece.material->shading;
    const auto usual = shape::factors_of(plain);
    for (const auto& factor : shape::factors_of(*piece.material)) {
      if (std::ranges::find(usual, factor) == usual.end())
        factors.append(", ").append(factor.first).append(" ").append(factor.second);
    }
    lines.insert(factors);
    for (const auto& [name, map] : shape::maps_of(*piece.material)) {
      if (map->frames.empty()) continue;
      std::string& text = images[map->frames[0].get()];
      if (text.empty()) text = describe_image(*map->frames[0]);
      lines.insert(std::string(subject).append(name).append(" ").append(text));
    }
  }
  return lines;
}

}  // namespace

std::string summarize_models(const ModelComparison& comparison) {
  if (!comparison.farthest) {
    const ComparedModel& present = *comparison.sides[comparison.sides[0]->empty() ? 1 : 0];
    return "a model of " + extent_text(present.measures.whole.bounds.size()) +
           (present.model->unit.empty() ? "" : " " + present.model->unit);
  }
  const double distance = comparison.farthest->distance;
  const std::string length = significant_text(distance, 5) + unit_suffix(comparison);
  if (comparison.same_shape()) {
    return "the same shape" + (distance > comparison.rounding ? ", to within " + length : "") +
           (comparison.appearance.empty() ? "" : ", with other colours or textures");
  }
  if (!comparison.has_farthest_point()) return "the surfaces lie further apart than the tolerance";
  const std::string& part = farthest_part(comparison);
  return "the largest distance is " + length + ", at " +
         vector_text(farthest_place(comparison), comparison.rounding) +
         (comparison.farthest->side == 0 ? " on the old surface" : " on the new surface") +
         (part.empty() ? "" : " of " + quoted_name(part));
}

std::vector<std::string> describe_models(const ModelComparison& comparison) {
  const ComparedModel& before = *comparison.sides[0];
  const ComparedModel& after = *comparison.sides[1];
  const shape::Measures& a = before.measures.whole;
  const shape::Measures& b = after.measures.whole;
  const auto old_rows = measure_rows(*before.model, before.empty() ? b : a);
  const auto new_rows = measure_rows(*after.model, after.empty() ? a : b);
  std::vector<std::string> lines;
  for (size_t i = 0; i < old_rows.size(); ++i) {
    const auto& [name, old_text] = (before.empty() ? new_rows : old_rows)[i];
    const std::string& new_text = (after.empty() ? old_rows : new_rows)[i].second;
    const bool is_same = old_text == new_text;
    if (is_same && (comparison.same_shape() || is_zero_or_none({name, old_text}))) continue;
    if (!comparison.farthest && (name == "size" || name == "unit")) continue;
    std::string line = std::string(name).append(": ").append(old_text);
    if (!is_same) line += " to " + new_text;
    if (is_same && comparison.farthest) line += ", as before";
    if (name == "volume") line += growth_text(a.volume(), b.volume());
    if (name == "area" && comparison.farthest) line += growth_text(a.area, b.area);
    lines.push_back(line);
  }
  if (!comparison.farthest) return lines;

  const DVec3 shift = after.bounds().center() - before.bounds().center();
  if (glm::length(shift) > comparison.rounding)
    lines.push_back("centre: moved by " + vector_text(shift, comparison.rounding));
  std::vector<std::string> parts;
  for (const PartChange& change : comparison.parts)
    parts.push_back(describe_part_change(change, comparison.rounding));
  append_first_few(lines, parts, "more part");
  append_first_few(lines, comparison.appearance, "more such change");
  return lines;
}

std::string models_json(const ModelComparison& comparison, bool matches) {
  JsonObject json;
  const auto add_both = [&](const std::string& key, const auto& value_of) {
    json.add(key + "_a", value_of(*comparison.sides[0])).add(key + "_b", value_of(*comparison.sides[1]));
  };
  const bool has_place = comparison.has_farthest_point();
  json.add("match", matches ? "true" : "false").add("same_shape", comparison.same_shape() ? "true" : "false");
  json.add("tolerance", json_number(comparison.tolerance));
  json.add("max_distance", comparison.farthest ? json_number(comparison.farthest->distance) : "null");
  json.add("max_distance_at", has_place ? json_point(farthest_place(comparison)) : "null");
  json.add_text("max_distance_on", !has_place ? "" : comparison.farthest->side == 0 ? "a" : "b");
  json.add_text("max_distance_part", has_place ? farthest_part(comparison) : "");
  add_both("bounds", [](const ComparedModel& side) { return json_bounds(exact_bounds(*side.model)); });
  add_both("unit", [](const ComparedModel& side) {
    return side.model->unit.empty() ? "null" : quote_json(side.model->unit);
  });
  add_both("triangles",
           [](const ComparedModel& side) { return std::to_string(take_census(*side.model).triangles); });
  add_both("area", [](const ComparedModel& side) { return json_number(side.measures.whole.area); });
  add_both("volume", [](const ComparedModel& side) {
    const std::optional<double> volume = side.measures.whole.volume();
    return volume ? json_number(*volume) : "null";
  });
  std::vector<std::string> parts;
  for (const PartChange& change : comparison.parts) {
    JsonObject part;
    part.add_text("name", change.name).add_text("change", change_word(change.kind));
    parts.push_back(
        part.add_text("old_name", change.old_name).add("offset", json_point(change.offset)).json());
  }
  return json.add("parts", "[" + join(parts, ", ") + "]")
      .add_texts("appearance", comparison.appearance)
      .json();
}

std::vector<std::string> outline_model(const ModelPtr& model) {
  ComparedModel side(model);
  side.surface.move_origin(side.surface.origin() + side.surface.bounds().center());
  side.measures = shape::measure(side.surface);
  const double noise = 1e-6 * glm::length(side.measures.whole.bounds.size());
  std::vector<std::string> lines;
  for (const auto& row : measure_rows(*model, side.measures.whole)) {
    if (!is_zero_or_none(row)) lines.push_back(row.first + ": " + row.second);
  }
  lines.push_back("centre: " + vector_text(side.surface.origin(), noise));
  const Fingerprints sums = fingerprints_of(shape::Surface(*model, DVec3(0)));
  lines.push_back("mesh checksum: " + checksum_text(sums.shape));
  if (sums.colors != 0) lines.push_back("vertex colour checksum: " + checksum_text(sums.colors));
  if (sums.uvs != 0) lines.push_back("texture coordinate checksum: " + checksum_text(sums.uvs));
  for (const auto& [name, part] : side.measures.parts) {
    lines.push_back("part " + quoted_name(name) + ": " + extent_text(part.bounds.size()) + " at " +
                    vector_text(part.bounds.center() + side.surface.origin(), noise) + ", area " +
                    measure_value_text(part.area));
  }
  for (const std::string& line : material_lines(*model)) lines.push_back(line);
  return lines;
}

}  // namespace rastr

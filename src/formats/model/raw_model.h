#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>

#include "formats/files/model_file.h"
#include "mesh/key_set.h"
#include "mesh/vertices.h"

// What OBJ, STL, PLY and OFF have in common: one list of vertices, and faces, lines and points that index it.

namespace rastr {

// A number for each element, which takes no memory while all are the same.
class Column {
 public:
  void append(uint32_t value, size_t count = 1) {
    if (size_ == 0) common_ = value;
    if (count != 0 && (value != common_ || !is_uniform())) append_listed(value, count);
    size_ += count;
  }
  void append(const Column& other);

  size_t size() const { return size_; }
  bool is_uniform() const { return values_.empty(); }
  // 0 for a column that was never filled.
  uint32_t operator[](size_t index) const { return is_uniform() ? common_ : values_[index]; }
  // Empty when all are the same.
  Buffer<uint32_t> listed() && { return std::move(values_); }
  bool operator==(const Column&) const = default;

 private:
  void append_listed(uint32_t value, size_t count);

  size_t size_ = 0;
  uint32_t common_ = 0;
  Buffer<uint32_t> values_;
};

struct Elements {
  Buffer<uint32_t> corners;  // in range. Two to a line, one to a point
  Column materials;          // of each element; may be left empty
};

// Elements that a file names, and that have one material.
struct ElementGroup {
  PartPtr part;
  uint32_t material;
};

struct RawModel {
  Mesh vertices;    // only its vertex arrays
  DVec3 origin{0};  // what the positions are measured from
  Elements faces, lines, points;
  Column face_sizes;

  Buffer<uint32_t> smoothing_groups;  // as in FinishOptions
  std::vector<ElementGroup> groups;   // if there are any, the elements' `materials` count among these
  bool welded = false;
};

// Calls read(origin) with zero, and again with a nearer point if floats would make the model jagged.
template <class Read>
auto read_near_origin(const Read& read) {
  auto raw = read(DVec3(0));
  const DVec3 origin = local_origin(raw.vertices.positions);
  if (origin != DVec3(0)) {
    raw = {};
    raw = read(origin);
    raw.origin = origin;
  }
  return raw;
}

// Moves values from the faces' corners to their vertices: value_at(face, corner) gives one, and a vertex is
// copied for each further value that it has. Returns each vertex's value, which is `unused` if no face has
// it.
template <class Value, class ValueAt>
Buffer<Value> values_to_vertices(RawModel& raw, Value unused, const ValueAt& value_at) {
  struct Copy {
    uint32_t vertex;
    Value value;
  };
  const size_t count = raw.vertices.positions.size();
  Buffer<Value> values(count, unused);
  Buffer<uint8_t> taken(count, 0);
  KeySet<Copy> copies;
  for (size_t face = 0, corner = 0; face < raw.face_sizes.size(); ++face) {
    for (const size_t end = corner + raw.face_sizes[face]; corner < end; ++corner) {
      uint32_t& vertex = raw.faces.corners[corner];
      const Value value = value_at(face, corner);
      if (std::exchange(taken[vertex], 1) == 0) values[vertex] = value;
      if (!same_bits(values[vertex], value)) vertex = count + copies.add({vertex, value});
    }
  }
  Buffer<uint32_t> sources;
  sources.reserve(copies.keys().size());
  values.reserve(count + copies.keys().size());
  for (const Copy& copy : copies.keys()) {
    sources.push_back(copy.vertex);
    values.push_back(copy.value);
  }
  copy_vertices(raw.vertices, sources, raw.vertices);
  raw.welded &= sources.empty();
  return values;
}

// Gives the material with this number to a piece's mesh, whose colours or UVs it may take away. May be null.
using MaterialOf = std::function<MaterialPtr(uint32_t material, Mesh& mesh)>;

// One finished piece for each material and kind of element. Vertices alone are a cloud of points.
Model build_model(RawModel raw, const MaterialOf& material_of, const ModelFile& file, LoadContext context);

// The cause of an error about an index, which is given as the file writes it.
std::string vertex_out_of_range(int64_t index, size_t vertex_count);

}  // namespace rastr

#include "formats/gltf/primitive.h"

#include <algorithm>
#include <numeric>

#include "formats/gltf/draco.h"
#include "mesh/build.h"
#include "mesh/edges.h"

namespace rastr::gltf {
namespace {

// Each set binds a vertex to four joints.
constexpr int max_joint_sets = 8;

Topology topology_of(Value primitive) {
  constexpr std::array modes = {Topology::points,      Topology::lines,     Topology::line_loop,
                                Topology::line_strip,  Topology::triangles, Topology::triangle_strip,
                                Topology::triangle_fan};
  const size_t mode = primitive["mode"].index(4);
  if (mode >= modes.size()) throw Error("unknown primitive mode " + std::to_string(mode));
  return modes[mode];
}

size_t declared_count(Value accessor_index) {
  return accessor_index.referent("accessors")["count"].count();
}

size_t declared_corners(Value primitive) {
  const Value positions = primitive["attributes"]["POSITION"];
  return declared_count(positions && primitive["indices"] ? primitive["indices"] : positions);
}

Value draco_of(Value primitive) {
  return primitive.extension("KHR_draco_mesh_compression");
}

size_t declared_vertices(Value primitive) {
  const size_t listed = declared_count(primitive["attributes"]["POSITION"]);
  return draco_of(primitive) ? listed : std::min(listed, declared_corners(primitive));
}

std::string uv_attribute(int set) {
  return "TEXCOORD_" + std::to_string(set);
}

bool are_all_below(const Buffer<uint32_t>& indices, size_t bound) {
  if (bound > UINT32_MAX) return true;
  const uint32_t* const values = indices.data();
  const size_t count = indices.size();
  uint32_t any_outside = 0;
#pragma omp simd reduction(| : any_outside)
  for (size_t i = 0; i < count; ++i) any_outside |= values[i] >= static_cast<uint32_t>(bound) ? 1 : 0;
  return any_outside == 0;
}

class PrimitiveReader {
 public:
  PrimitiveReader(Value primitive, const PrimitiveUse& use, Storage& storage)
      : primitive_(primitive),
        attributes_(primitive["attributes"]),
        use_(use),
        storage_(storage),
        topology_(topology_of(primitive)) {}

  DeformableMesh read() {
    if (const Value draco = draco_of(primitive_)) decompress(draco);
    vertex_count_ = find("POSITION").value_or(Accessor{}).count;
    if (!attributes_["POSITION"]) return {};
    read_primitives();
    if (mesh_.indices.empty()) return {};

    mesh_.positions = attribute<Vec3>("POSITION");
    mesh_.normals = attribute<Vec3>("NORMAL");
    if (use_.tangents && !mesh_.normals.empty()) mesh_.tangents = tangents();
    mesh_.uvs = uvs(use_.uv_sets[0]);
    mesh_.second_uvs = uvs(use_.uv_sets[1]);
    mesh_.colors = attribute<Vec4>("COLOR_0", 3);
    mesh_.colors_are_linear = true;
    read_face_outlines();
    Deformation deformation{morph_targets(), joint_sets()};
    return {std::move(mesh_), std::move(deformation)};
  }

 private:
  void decompress(Value draco) {
    std::vector<DracoAttribute> wanted;
    for (const Value id : draco["attributes"].members()) {
      const Value accessor = attributes_[id.key()].referent("accessors");
      if (!accessor) continue;
      wanted.push_back({std::string(id.key()), id.index(),
                        component_from(accessor.required("componentType").index()),
                        accessor["normalized"].flag(false)});
    }
    const size_t max_elements =
        std::max(declared_count(attributes_["POSITION"]), declared_corners(primitive_));
    draco_ = decode_draco(storage_.view(draco.required("bufferView")), wanted, max_elements);
  }

  std::optional<Accessor> stored(Value index) {
    if (!index) return std::nullopt;
    return storage_.accessor(index, vertex_count_);
  }

  std::optional<Accessor> find(const std::string& name) {
    if (draco_.attributes.contains(name)) return draco_.attributes.at(name);
    return stored(attributes_[name]);
  }

  Buffer<uint32_t> read_corners() {
    if (!draco_.indices.empty()) {
      topology_ = Topology::triangles;
      return std::move(draco_.indices);
    }
    if (const auto accessor = stored(primitive_["indices"])) return read_indices(*accessor);
    Buffer<uint32_t> corners(vertex_count_);
    std::iota(corners.begin(), corners.end(), 0);
    return corners;
  }

  void read_primitives() {
    Buffer<uint32_t> corners = read_corners();
    if (!are_all_below(corners, vertex_count_)) {
      throw Error("index " + std::to_string(std::ranges::max(corners)) +
                  " is out of range: the primitive has " + std::to_string(vertex_count_) + " vertices");
    }
    if (corners.size() < vertex_count_) pick_used_vertices(corners);
    if (topology_ == Topology::triangles) {
      corners.resize(corners.size() / 3 * 3);
      mesh_.indices = std::move(corners);
    } else {
      append_primitives(mesh_, topology_, corners);
    }
  }

  // The CAD importer marks the edges that bound the faces of a solid.
  void read_face_outlines() {
    const Value index = primitive_.extension("RASTR_face_outlines")["edges"];
    if (!index || mesh_.primitive != Primitive::triangles) return;
    const Buffer<uint32_t> flags = read_indices(storage_.accessor(index));
    if (flags.size() != mesh_.primitive_count()) index.refuse("there must be one number for each triangle");
    for (const uint32_t bits : flags)
      mesh_.edge_flags.push_back(static_cast<uint8_t>(bits & all_edges) | exact_face);
  }

  // Many primitives may index one long vertex list. Copying it whole for each would take quadratic time.
  void pick_used_vertices(Buffer<uint32_t>& corners) {
    picks_ = corners;
    std::sort(picks_.begin(), picks_.end());
    picks_.erase(std::unique(picks_.begin(), picks_.end()), picks_.end());
    for (uint32_t& corner : corners) {
      corner = static_cast<uint32_t>(std::lower_bound(picks_.begin(), picks_.end(), corner) - picks_.begin());
    }
  }

  // Empty when there is no such attribute.
  template <class Vector>
  Buffer<Vector> values_of(std::optional<Accessor> accessor, const std::string& name, size_t min_width) {
    if (!accessor) return {};
    if (accessor->width < min_width || accessor->width > 4)
      throw Error(name + " has an accessor of the wrong type");
    if (accessor->count < vertex_count_) throw Error(name + " has fewer elements than POSITION");
    accessor->count = vertex_count_;
    // These can only be meant as fractions, whatever the file says.
    if (name.starts_with("COLOR") || name.starts_with("WEIGHTS")) accessor->normalized = true;
    return read_vectors<Vector>(*accessor, picks_);
  }

  template <class Vector>
  Buffer<Vector> attribute(const std::string& name, size_t min_width = Vector::length()) {
    return values_of<Vector>(find(name), name, min_width);
  }

  // glTF's v runs down the image.
  Buffer<Vec2> uvs(int set) {
    Buffer<Vec2> values = attribute<Vec2>(uv_attribute(set));
    for (Vec2& uv : values) uv.y = 1 - uv.y;
    return values;
  }

  // glTF's bitangent points up the image, as ours does, so w stays as it is although v is flipped.
  Buffer<Vec4> tangents() {
    try {
      return attribute<Vec4>("TANGENT");
    } catch (const Error&) {
      return {};  // the renderer then derives them from the UVs
    }
  }

  MorphTarget morph_target(Value target) {
    const auto read_offsets = [&]<class Vector>(Buffer<Vector>& offsets, const auto& base,
                                                const std::string& name, size_t min_width) {
      if (!base.empty()) offsets = values_of<Vector>(stored(target[name]), name, min_width);
    };
    MorphTarget result;
    read_offsets(result.positions, mesh_.positions, "POSITION", 3);
    read_offsets(result.normals, mesh_.normals, "NORMAL", 3);
    read_offsets(result.tangents, mesh_.tangents, "TANGENT", 3);
    read_offsets(result.uvs, mesh_.uvs, uv_attribute(use_.uv_sets[0]), 2);
    read_offsets(result.second_uvs, mesh_.second_uvs, uv_attribute(use_.uv_sets[1]), 2);
    read_offsets(result.colors, mesh_.colors, "COLOR_0", 3);
    for (Vec2& offset : result.uvs) offset.y = -offset.y;
    for (Vec2& offset : result.second_uvs) offset.y = -offset.y;
    if (!result.colors.empty() && target["COLOR_0"].referent("accessors")["type"].text() == "VEC3") {
      for (Vec4& offset : result.colors) offset.a = 0;
    }
    return result;
  }

  std::vector<MorphTarget> morph_targets() {
    const Value listed = primitive_["targets"];
    std::vector<MorphTarget> targets(std::min(listed.size(), use_.morph_targets.size()));
    for (size_t i = 0; i < targets.size(); ++i) {
      if (!use_.morph_targets[i]) continue;
      try {
        targets[i] = listed.item(i).locating_errors([&] { return morph_target(listed.item(i)); });
      } catch (const Error& error) {
        targets[i].error = error;
      }
    }
    return targets;
  }

  std::vector<JointSet> joint_sets() {
    std::vector<JointSet> sets;
    for (int i = 0; use_.skinned && i < max_joint_sets; ++i) {
      JointSet set{attribute<Vec4>("JOINTS_" + std::to_string(i)),
                   attribute<Vec4>("WEIGHTS_" + std::to_string(i))};
      if (set.joints.empty() || set.weights.empty()) break;
      sets.push_back(std::move(set));
    }
    return sets;
  }

  Value primitive_;
  Value attributes_;
  const PrimitiveUse& use_;
  Storage& storage_;
  Topology topology_;
  DracoMesh draco_;
  size_t vertex_count_ = 0;
  Buffer<uint32_t> picks_;
  Mesh mesh_;
};

}  // namespace

uint64_t declared_primitives(Value primitive) {
  const size_t corners = declared_corners(primitive);
  switch (topology_of(primitive)) {
    case Topology::points:
      return corners;
    case Topology::line_loop:
      return corners < 2 ? 0 : corners;
    case Topology::lines:
      return corners / 2;
    case Topology::line_strip:
      return std::max<size_t>(corners, 1) - 1;
    case Topology::triangles:
      return corners / 3;
    default:
      return std::max<size_t>(corners, 2) - 2;
  }
}

uint64_t declared_bytes(Value primitive) {
  return sizeof(Mesh) + declared_corners(primitive) * sizeof(uint32_t) +
         declared_vertices(primitive) * primitive["attributes"].members().size() * sizeof(Vec3);
}

uint64_t declared_target_bytes(Value primitive, size_t target) {
  const size_t arrays = primitive["targets"].item(target).members().size();
  return sizeof(MorphTarget) + declared_vertices(primitive) * arrays * sizeof(Vec3);
}

bool has_joints(Value primitive) {
  return primitive["attributes"]["JOINTS_0"] && primitive["attributes"]["WEIGHTS_0"];
}

DeformableMesh read_primitive(Value primitive, const PrimitiveUse& use, Storage& storage) {
  return PrimitiveReader(primitive, use, storage).read();
}

}  // namespace rastr::gltf

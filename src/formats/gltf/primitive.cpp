#include "formats/gltf/primitive.h"

#include <algorithm>
#include <numeric>

#include "formats/gltf/draco.h"
#include "math/transform.h"
#include "mesh/build.h"

namespace rastr::gltf {
namespace {

using AttributeMap = std::map<std::string, int>;

// Each set binds a vertex to four joints.
constexpr int most_joint_sets = 8;

Topology topology_of(const tinygltf::Primitive& primitive) {
  constexpr std::array modes = {Topology::points,      Topology::lines,     Topology::line_loop,
                                Topology::line_strip,  Topology::triangles, Topology::triangle_strip,
                                Topology::triangle_fan};
  if (static_cast<size_t>(primitive.mode) >= modes.size()) {
    throw Error("unknown primitive mode " + std::to_string(primitive.mode));
  }
  return modes[primitive.mode];
}

size_t declared_count(const tinygltf::Model& model, const AttributeMap& attributes, const char* name) {
  return attributes.contains(name) ? item_at(model.accessors, attributes.at(name), "accessors").count : 0;
}

size_t declared_corners(const tinygltf::Model& model, const AttributeMap& attributes) {
  if (!attributes.contains("POSITION")) return 0;
  return declared_count(model, attributes,
                        attributes.contains(indices_attribute) ? indices_attribute : "POSITION");
}

Extension draco_of(const tinygltf::Primitive& primitive) {
  return {primitive.extensions, "KHR_draco_mesh_compression"};
}

class PrimitiveReader {
 public:
  PrimitiveReader(const tinygltf::Model& model, Storage& storage, const tinygltf::Primitive& primitive)
      : model_(model), storage_(storage), primitive_(primitive), topology_(topology_of(primitive)) {}

  Mesh read(const PrimitiveUse& use) {
    if (const Extension draco = draco_of(primitive_)) decompress(draco);
    vertex_count_ = find(primitive_.attributes, "POSITION").value_or(Accessor{}).count;
    read_primitives();
    if (mesh_.indices.empty()) return {};

    mesh_.positions = attribute<Vec3>("POSITION");
    mesh_.normals = attribute<Vec3>("NORMAL");
    mesh_.uvs = uvs(use.uv_sets[0]);
    mesh_.second_uvs = uvs(use.uv_sets[1]);
    mesh_.colors = attribute<Vec4>("COLOR_0", 3);
    mesh_.colors_are_linear = true;
    morph(use.morph_weights);
    if (!use.joints.empty()) skin(use.joints);
    return std::move(mesh_);
  }

 private:
  void decompress(const Extension& draco) {
    std::vector<DracoAttribute> wanted;
    for (const std::string& name : draco["attributes"].keys()) {
      if (!primitive_.attributes.contains(name)) continue;
      const tinygltf::Accessor& accessor =
          item_at(model_.accessors, primitive_.attributes.at(name), "accessors");
      wanted.push_back({name, draco["attributes"][name].index(), component_from(accessor.componentType),
                        accessor.normalized});
    }
    const size_t most_elements = std::max(declared_count(model_, primitive_.attributes, "POSITION"),
                                          declared_corners(model_, primitive_.attributes));
    draco_ = decode_draco(storage_.view(draco["bufferView"].index()), wanted, most_elements);
  }

  std::optional<Accessor> find(const AttributeMap& attributes, const std::string& name) {
    if (&attributes == &primitive_.attributes && draco_.attributes.contains(name))
      return draco_.attributes.at(name);
    if (!attributes.contains(name)) return std::nullopt;
    return storage_.accessor(attributes.at(name), vertex_count_);
  }

  Buffer<uint32_t> read_corners() {
    if (!draco_.indices.empty()) {
      topology_ = Topology::triangles;
      return std::move(draco_.indices);
    }
    if (const auto accessor = find(primitive_.attributes, indices_attribute)) return read_indices(*accessor);
    Buffer<uint32_t> corners(vertex_count_);
    std::iota(corners.begin(), corners.end(), 0);
    return corners;
  }

  void read_primitives() {
    Buffer<uint32_t> corners = read_corners();
    uint32_t highest = 0;
    for (const uint32_t corner : corners) highest = std::max(highest, corner);
    if (!corners.empty() && highest >= vertex_count_) {
      throw Error("index " + std::to_string(highest) + " is out of range: the primitive has " +
                  std::to_string(vertex_count_) + " vertices");
    }
    if (corners.size() < vertex_count_) pick_used_vertices(corners);
    if (topology_ == Topology::triangles) {
      corners.resize(corners.size() / 3 * 3);
      mesh_.indices = std::move(corners);
    } else {
      append_primitives(mesh_, topology_, corners);
    }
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
  Buffer<Vector> read_from(const AttributeMap& attributes, const std::string& name, size_t least_width) {
    std::optional<Accessor> accessor = find(attributes, name);
    if (!accessor) return {};
    if (accessor->width < least_width || accessor->width > 4)
      throw Error(name + " has an accessor of the wrong type");
    if (accessor->count < vertex_count_) throw Error(name + " has fewer elements than POSITION");
    accessor->count = vertex_count_;
    // These can only be meant as fractions, whatever the file says.
    if (name.starts_with("COLOR") || name.starts_with("WEIGHTS")) accessor->normalized = true;
    return read_vectors<Vector>(*accessor, picks_);
  }

  template <class Vector>
  Buffer<Vector> attribute(const std::string& name, size_t least_width = Vector::length()) {
    return read_from<Vector>(primitive_.attributes, name, least_width);
  }

  // glTF's v runs down the image.
  Buffer<Vec2> uvs(int set) {
    Buffer<Vec2> values = attribute<Vec2>("TEXCOORD_" + std::to_string(set));
    for (Vec2& uv : values) uv.y = 1 - uv.y;
    return values;
  }

  template <class Vector>
  void add_offsets(Buffer<Vector>& values, const AttributeMap& target, const char* name, Vector weight) {
    if (values.empty()) return;
    const Buffer<Vector> offsets = read_from<Vector>(target, name, 3);
    for (size_t i = 0; i < offsets.size(); ++i) values[i] += offsets[i] * weight;
  }

  void morph(std::span<const double> weights) {
    for (size_t i = 0; i < std::min(weights.size(), primitive_.targets.size()); ++i) {
      if (weights[i] == 0) continue;
      const auto weight = static_cast<float>(std::clamp(weights[i], -1e30, 1e30));
      add_offsets(mesh_.positions, primitive_.targets[i], "POSITION", Vec3(weight));
      add_offsets(mesh_.normals, primitive_.targets[i], "NORMAL", Vec3(weight));
      add_offsets(mesh_.colors, primitive_.targets[i], "COLOR_0", Vec4(Vec3(weight), 0));
    }
  }

  struct JointSet {
    Buffer<Vec4> joints;
    Buffer<Vec4> weights;
  };

  // The weights are meant to sum to 1, and are made to.
  static DMat4 blend_joints(const std::vector<JointSet>& sets, size_t vertex, std::span<const DMat4> joints) {
    DMat4 sum(0);
    double total = 0;
    for (const JointSet& set : sets) {
      for (int k = 0; k < 4; ++k) {
        const double joint = set.joints[vertex][k];
        const double weight = set.weights[vertex][k];
        if (!(weight > 0)) continue;
        if (!(joint >= 0 && joint < static_cast<double>(joints.size())))
          throw Error("a vertex names a joint that its skin lacks");
        sum += joints[static_cast<size_t>(joint)] * weight;
        total += weight;
      }
    }
    return total > 0 ? sum / total : joints[0];
  }

  void skin(std::span<const DMat4> joints) {
    std::vector<JointSet> sets;
    for (int i = 0; i < most_joint_sets; ++i) {
      JointSet set{attribute<Vec4>("JOINTS_" + std::to_string(i)),
                   attribute<Vec4>("WEIGHTS_" + std::to_string(i))};
      if (set.joints.empty() || set.weights.empty()) break;
      sets.push_back(std::move(set));
    }
    size_t mirrored = 0;
    for (size_t vertex = 0; vertex < mesh_.positions.size(); ++vertex) {
      const DMat4 pose = blend_joints(sets, vertex, joints);
      mirrored += glm::determinant(DMat3(pose)) < 0 ? 1 : 0;
      mesh_.positions[vertex] = Vec3(transform_point(pose, DVec3(mesh_.positions[vertex])));
      if (mesh_.normals.empty()) continue;
      mesh_.normals[vertex] = Vec3(glm::normalize(normal_matrix(DMat3(pose)) * DVec3(mesh_.normals[vertex])));
    }
    if (mesh_.primitive != Primitive::triangles || mirrored * 2 <= mesh_.positions.size()) return;
    for (size_t i = 0; i < mesh_.indices.size(); i += 3) std::swap(mesh_.indices[i], mesh_.indices[i + 1]);
  }

  const tinygltf::Model& model_;
  Storage& storage_;
  const tinygltf::Primitive& primitive_;
  Topology topology_;
  DracoMesh draco_;
  size_t vertex_count_ = 0;
  Buffer<uint32_t> picks_;
  Mesh mesh_;
};

}  // namespace

uint64_t declared_primitives(const tinygltf::Model& model, const tinygltf::Primitive& primitive) {
  const size_t corners = declared_corners(model, primitive.attributes);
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

uint64_t declared_bytes(const tinygltf::Model& model, const tinygltf::Primitive& primitive,
                        const PrimitiveUse& use) {
  const size_t corners = declared_corners(model, primitive.attributes);
  const size_t listed = declared_count(model, primitive.attributes, "POSITION");
  const size_t vertices = draco_of(primitive) ? listed : std::min(listed, corners);
  size_t arrays = primitive.attributes.size() - primitive.attributes.count(indices_attribute);
  for (size_t i = 0; i < std::min(use.morph_weights.size(), primitive.targets.size()); ++i) {
    if (use.morph_weights[i] != 0) ++arrays;
  }
  return sizeof(Mesh) + corners * sizeof(uint32_t) + vertices * arrays * sizeof(Vec3);
}

bool has_joints(const tinygltf::Primitive& primitive) {
  return primitive.attributes.contains("JOINTS_0") && primitive.attributes.contains("WEIGHTS_0");
}

Mesh read_primitive(const tinygltf::Model& model, Storage& storage, const tinygltf::Primitive& primitive,
                    const PrimitiveUse& use) {
  return PrimitiveReader(model, storage, primitive).read(use);
}

}  // namespace rastr::gltf

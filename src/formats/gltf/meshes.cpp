#include "formats/gltf/meshes.h"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "formats/gltf/materials.h"
#include "formats/gltf/nodes.h"
#include "formats/gltf/primitive.h"
#include "platform/parallel.h"

namespace rastr::gltf {
namespace {

// The index of the primitive's material, or -1.
int material_of(Value primitive, std::optional<size_t> variant) {
  Value index = primitive["material"];
  if (variant) {
    for (const Value mapping : primitive.extension("KHR_materials_variants")["mappings"].items()) {
      for (const Value listed : mapping["variants"].items()) {
        if (listed.count() == *variant) index = mapping.required("material");
      }
    }
  }
  return index ? index.referent("materials").position() : -1;
}

class MeshReader {
 public:
  MeshReader(Value root, NodeTree& tree, Storage& storage, const std::string& path, LoadContext context)
      : root_(root), tree_(tree), storage_(storage), path_(path), context_(context) {}

  void read(std::optional<size_t> variant) {
    tree_.skins.resize(root_["skins"].size());
    for (const AnimationClip& clip : tree_.animations) {
      for (const AnimationChannel& channel : clip.channels) {
        if (channel.property == AnimationChannel::Property::morph_weights)
          morphing_nodes_.insert(channel.node);
      }
    }
    for (const size_t node : drawing_nodes(root_, tree_, context_.limits)) plan_node(node);
    plan_animated_targets();
    attach_materials(variant);
    parallel_for(jobs_.size(), [&](size_t index, int /*worker*/) {
      jobs_[index].mesh.locating_errors([&] { build(jobs_[index]); });
    });
    size_t dropped = 0;
    for (const NodeMesh& mesh : tree_.meshes) dropped += mesh.rest.dropped;
    warn_of_dropped(dropped, path_, context_);
  }

 private:
  // A primitive, which is read once and then posed for each of its users.
  struct Job {
    Value mesh;
    Value primitive;
    PrimitiveUse use;
    bool morphs = false;          // an animation sets its weights
    std::vector<size_t> users{};  // in tree_.meshes
  };

  // Empty for a skin with no joints.
  std::optional<size_t> plan_skin(Value index) {
    const Value skin = index.referent("skins");
    const size_t number = skin.position();
    if (!rest_joints_.contains(number)) {
      tree_.skins[number] = read_skin(skin, tree_, storage_, context_.limits.nesting);
      rest_joints_[number] = joint_matrices(tree_, tree_.rest, number);
    }
    return tree_.skins[number].joints.empty() ? std::nullopt : std::optional(number);
  }

  void plan_node(size_t index) {
    const Value source = root_["nodes"].item(index);
    const Value mesh = mesh_of_node(root_, index);
    const Value primitives = mesh["primitives"];
    const bool morphs = morphing_nodes_.contains(index);
    const auto [found, is_new] = first_meshes_.try_emplace(
        {mesh.position(), source["skin"].index(), tree_.rest[index].morph_weights, morphs ? index + 1 : 0},
        tree_.meshes.size());
    ModelNode& node = tree_.nodes[index];
    node.first_mesh = found->second;
    node.mesh_count = primitives.size();
    node.instances = read_instances(source, storage_);
    if (!is_new) return;
    for (const Value primitive : primitives.items()) {
      NodeMesh user{.node = index};
      if (source["skin"] && has_joints(primitive)) user.skin = plan_skin(source["skin"]);
      Job& job = job_for(mesh, primitive, user.skin.has_value());
      job.morphs |= morphs && primitive["targets"].size() > 0;
      job.users.push_back(tree_.meshes.size());
      tree_.meshes.push_back(std::move(user));
      plan_rest_pose(job, tree_.rest[index].morph_weights);
    }
  }

  Job& job_for(Value mesh, Value primitive, bool skinned) {
    const auto [found, is_new] =
        job_numbers_.try_emplace({mesh.position(), primitive.position(), skinned}, jobs_.size());
    if (is_new) jobs_.push_back({mesh, primitive, {.skinned = skinned}});
    return jobs_[found->second];
  }

  void plan_rest_pose(Job& job, const std::vector<double>& weights) {
    storage_.spend(declared_bytes(job.primitive));
    std::vector<bool>& wanted = job.use.morph_targets;
    wanted.resize(std::max(wanted.size(), std::min(weights.size(), job.primitive["targets"].size())));
    for (size_t target = 0; target < std::min(weights.size(), wanted.size()); ++target) {
      if (weights[target] == 0) continue;
      storage_.spend(declared_target_bytes(job.primitive, target));
      wanted[target] = true;
    }
  }

  // If there is no room for the targets that only animations need, those animations fail, and not the model.
  void plan_animated_targets() {
    try {
      uint64_t bytes = 0;
      for (const Job& job : jobs_) {
        for (size_t target = 0; job.morphs && target < job.primitive["targets"].size(); ++target)
          context_.limits.decompressed_bytes.check(bytes += declared_target_bytes(job.primitive, target));
      }
      storage_.spend(bytes);
      for (Job& job : jobs_) {
        if (job.morphs) job.use.morph_targets.assign(job.primitive["targets"].size(), true);
      }
    } catch (const Error& error) {
      for (AnimationClip& clip : tree_.animations) {
        for (const AnimationChannel& channel : clip.channels) {
          if (channel.property == AnimationChannel::Property::morph_weights) clip.error = error;
        }
      }
    }
  }

  void attach_materials(std::optional<size_t> variant) {
    std::set<int> wanted;
    for (const Job& job : jobs_) wanted.insert(material_of(job.primitive, variant));
    wanted.erase(-1);
    const std::map<int, Surface> surfaces = read_materials(root_, wanted, storage_, path_, context_);
    for (Job& job : jobs_) {
      const auto found = surfaces.find(material_of(job.primitive, variant));
      if (found == surfaces.end()) continue;
      job.use.uv_sets = found->second.uv_sets;
      job.use.tangents = found->second.uses_tangents;
      for (const size_t user : job.users) tree_.meshes[user].material = found->second.material;
    }
  }

  // The source is kept only if an animation can change its shape. Otherwise a sole user takes its arrays.
  void build(const Job& job) {
    const auto source = std::make_shared<DeformableMesh>(read_primitive(job.primitive, job.use, storage_));
    const bool kept = job.morphs || (job.use.skinned && !tree_.animations.empty());
    parallel_for(job.users.size(), [&](size_t index, int /*worker*/) {
      NodeMesh& user = tree_.meshes[job.users[index]];
      Mesh mesh = kept || job.users.size() > 1 ? Mesh(source->mesh) : std::move(source->mesh);
      user.rest = pose_mesh(std::move(mesh), source->deformation, tree_.rest[user.node].morph_weights,
                            user.skin ? rest_joints_.at(*user.skin) : std::span<const DMat4>());
      if (kept) user.source = source;
    });
  }

  Value root_;
  NodeTree& tree_;
  Storage& storage_;
  const std::string& path_;
  LoadContext context_;

  std::set<size_t> morphing_nodes_;
  std::map<size_t, std::vector<DMat4>> rest_joints_;  // by skin
  // By mesh, skin, morph weights, and 1 + the node if an animation sets those.
  std::map<std::tuple<int, int, std::vector<double>, size_t>, size_t> first_meshes_;
  std::map<std::tuple<int, int, bool>, size_t> job_numbers_;  // by mesh, primitive and whether it is skinned
  std::vector<Job> jobs_;
};

}  // namespace

void read_meshes(Value root, NodeTree& tree, std::optional<size_t> variant, Storage& storage,
                 const std::string& path, LoadContext context) {
  MeshReader(root, tree, storage, path, context).read(variant);
}

}  // namespace rastr::gltf

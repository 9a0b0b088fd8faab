#include "formats/gltf/gltf.h"

#include <algorithm>
#include <tuple>

#include "formats/gltf/finish.h"
#include "formats/gltf/glb.h"
#include "formats/gltf/materials.h"
#include "formats/gltf/nodes.h"
#include "formats/gltf/primitive.h"
#include "formats/gltf/schema.h"
#include "formats/text/text.h"
#include "math/transform.h"
#include "platform/parallel.h"

namespace rastr::gltf {
namespace {

// An unknown extension of one of these kinds cannot change the geometry.
bool changes_only_looks(std::string_view extension) {
  constexpr std::array kinds = {"material", "texture",   "technique", "blend", "light",
                                "image",    "animation", "xmp",       "audio"};
  return std::any_of(kinds.begin(), kinds.end(),
                     [&](const char* kind) { return extension.find(kind) != std::string_view::npos; });
}

void check_required_extensions(const tinygltf::Model& model, const std::string& path, LoadContext& context) {
  for (const std::string& name : model.extensionsRequired) {
    if (schema::find_field(schema::extensions, name) != nullptr) continue;
    const std::string problem = "needs the extension " + name.substr(0, 100) + ", which is not supported";
    if (!changes_only_looks(name)) throw Error(problem);
    warn(context, path, problem + "; drawn without it");
  }
}

// A file may be a library of meshes with no node to place them.
void give_meshes_nodes(tinygltf::Model& model) {
  model.nodes.resize(model.meshes.size());
  for (size_t mesh = 0; mesh < model.meshes.size(); ++mesh) model.nodes[mesh].mesh = static_cast<int>(mesh);
}

class SceneReader {
 public:
  SceneReader(const Document& document, Storage& storage, const std::string& path, LoadContext& context)
      : document_(document),
        model_(document.model),
        storage_(storage),
        path_(path),
        context_(context),
        tree_(model_) {}

  Model read() {
    walk_assembly(tree_.nodes(), tree_.roots(), context_.limits,
                  [&](size_t node, const DMat4& model_from_node) { place(node, model_from_node); });
    attach_materials();
    build_meshes();
    for (size_t part = 0; part < result_.parts.size(); ++part) {
      const Job& job = jobs_[job_of_part_[part]];
      result_.parts[part].mesh = job.built;
      result_.parts[part].material = job.material;
      result_.parts[part].model_from_mesh *= translation(job.origin);
    }
    result_.unit = "m";
    return std::move(result_);
  }

 private:
  // A primitive in one pose. Every node that shows it so shares the result.
  struct Job {
    int mesh;
    const tinygltf::Primitive* primitive;
    PrimitiveUse use;
    MaterialPtr material{};
    std::shared_ptr<const Mesh> built{};
    DVec3 origin{0};
    size_t dropped = 0;
  };

  std::span<const DMat4> joints_of(int skin) {
    if (!joints_.contains(skin)) joints_[skin] = tree_.joints(skin, storage_, context_.limits.nesting);
    return joints_[skin];
  }

  // The first of the jobs for the node's primitives, which follow each other.
  size_t first_job(const tinygltf::Node& node) {
    const auto [found, is_new] = first_jobs_.try_emplace({node.mesh, node.skin, node.weights}, jobs_.size());
    if (!is_new) return found->second;
    const tinygltf::Mesh& mesh = model_.meshes[node.mesh];
    for (const tinygltf::Primitive& primitive : mesh.primitives) {
      PrimitiveUse use{node.weights.empty() ? mesh.weights : node.weights, {}};
      if (node.skin >= 0 && has_joints(primitive)) use.joints = joints_of(node.skin);
      storage_.spend(declared_bytes(model_, primitive, use));
      jobs_.push_back({node.mesh, &primitive, use});
    }
    return found->second;
  }

  void place(size_t index, const DMat4& model_from_node) {
    const tinygltf::Node& node = model_.nodes[index];
    const tinygltf::Mesh& mesh = model_.meshes[node.mesh];
    const size_t first = first_job(node);
    for (const DMat4& node_from_mesh :
         at_place("nodes", index, [&] { return instance_transforms(model_, node, storage_); })) {
      const DMat4 model_from_mesh = model_from_node * node_from_mesh;
      require_finite(model_from_mesh);
      for (size_t job = first; job < first + mesh.primitives.size(); ++job) {
        // A skin places the vertices itself, wherever the node is.
        const bool skinned = !jobs_[job].use.joints.empty();
        result_.parts.push_back({nullptr, nullptr, skinned ? node_from_mesh : model_from_mesh});
        job_of_part_.push_back(job);
      }
    }
  }

  void attach_materials() {
    std::set<int> wanted;
    for (const Job& job : jobs_) {
      if (job.primitive->material >= 0) wanted.insert(job.primitive->material);
    }
    const std::map<int, Surface> surfaces = read_materials(document_, wanted, storage_, path_, context_);
    for (Job& job : jobs_) {
      if (job.primitive->material < 0) continue;
      const Surface& surface = surfaces.at(job.primitive->material);
      job.material = surface.material;
      job.use.uv_sets = surface.uv_sets;
    }
  }

  void build_meshes() {
    parallel_for(jobs_.size(), [&](size_t index, int /*worker*/) {
      Job& job = jobs_[index];
      Mesh mesh = at_place("meshes", job.mesh,
                           [&] { return read_primitive(model_, storage_, *job.primitive, job.use); });
      job.origin = recenter(mesh);
      job.dropped = finish_primitive(mesh);
      job.built = std::make_shared<const Mesh>(std::move(mesh));
    });
    size_t dropped = 0;
    for (const Job& job : jobs_) dropped += job.dropped;
    warn_of_dropped(dropped, path_, context_);
  }

  const Document& document_;
  const tinygltf::Model& model_;
  Storage& storage_;
  const std::string& path_;
  LoadContext& context_;
  NodeTree tree_;

  std::map<int, std::vector<DMat4>> joints_;                                // by skin
  std::map<std::tuple<int, int, std::vector<double>>, size_t> first_jobs_;  // by mesh, skin and morph weights
  std::vector<Job> jobs_;
  std::vector<size_t> job_of_part_;
  Model result_;
};

}  // namespace
}  // namespace rastr::gltf

namespace rastr {

bool is_gltf(std::string_view bytes) {
  if (bytes.starts_with(gltf::glb_magic)) return true;
  std::string storage;
  const std::string_view head = decode_text(bytes.substr(0, 256), storage);
  const size_t first = head.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos || head[first] != '{') return false;
  const std::string_view text = decode_text(bytes, storage);
  return text.find("\"asset\"") != std::string_view::npos &&
         text.find("\"accessors\"") != std::string_view::npos;
}

Model read_gltf(const ModelFile& file, LoadContext& context) {
  const gltf::Chunks chunks = gltf::split_chunks(file.bytes);
  gltf::Document document = gltf::parse_document(chunks.json);
  gltf::check_required_extensions(document.model, file.path, context);
  if (document.model.nodes.empty()) gltf::give_meshes_nodes(document.model);
  gltf::Storage storage(document, chunks.binary, file.path, context);
  Model model = gltf::SceneReader(document, storage, file.path, context).read();
  storage.check_intact();
  return model;
}

}  // namespace rastr

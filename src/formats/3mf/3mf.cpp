#include "formats/3mf/3mf.h"

#include <deque>
#include <set>

#include "formats/3mf/pieces.h"
#include "formats/3mf/slicer_settings.h"
#include "formats/3mf/xml.h"
#include "formats/model/assembly.h"
#include "math/transform.h"
#include "platform/error.h"
#include "platform/parallel.h"

namespace rastr::threemf {
namespace {

const Entry& find_root_part(Archive& archive, const Limit& nesting) {
  const Entry* root = nullptr;
  if (const Entry* relationships = archive.find("_rels/.rels")) {
    archive.admit(*relationships);
    read_xml(archive, *relationships, nesting, [&](const Element& element) {
      if (root == nullptr && element.text("Type").ends_with("/3dmodel"))
        root = archive.find(element.text("Target"));
    });
  }
  if (root == nullptr) root = archive.find("3D/3dmodel.model");
  if (root == nullptr) root = archive.first_with_extension(".model");
  if (root == nullptr) throw Error("a zip archive, but not a 3MF file: it holds no .model part");
  return *root;
}

// A file with an empty build still has something to show: the objects that are not components.
void build_everything(ModelPart& root) {
  std::set<uint32_t> components;
  for (const auto& [id, object] : root.objects) {
    for (const Reference& component : object.components) {
      if (component.path.empty()) components.insert(component.object);
    }
  }
  for (const auto& [id, object] : root.objects) {
    if (!components.contains(id)) root.build.push_back({"", id, DMat4(1)});
  }
}

class PackageReader {
 public:
  PackageReader(const ModelFile& file, LoadContext& context)
      : file_(file), context_(context), archive_(file.bytes, context.limits.decompressed_bytes) {}

  Model read() {
    read_parts({&find_root_part(archive_, context_.limits.nesting)});
    ModelPart& root = parts_[0];
    remove_slicer_helpers(archive_, root, context_.limits.nesting);
    if (root.build.empty()) build_everything(root);
    const std::vector<AssemblyLink> roots = link_objects();
    build_meshes();

    Model model;
    model.up = Axis::z;
    model.unit = root.unit;
    walk_assembly(nodes_, roots, context_.limits, [&](size_t node, const DMat4& model_from_object) {
      for (const Part& part : objects_[node].drawn) {
        model.parts.push_back(part);
        model.parts.back().model_from_mesh = model_from_object * part.model_from_mesh;
      }
    });
    for (const ModelPart& part : parts_) {
      for (const std::string& shortfall : part.simplified) warn(shortfall);
    }
    return model;
  }

 private:
  // An object that the build leads to.
  struct Reached {
    ModelPart* part;
    ObjectSource* source;
    std::vector<Part> drawn{};
  };

  void warn(const std::string& problem) { rastr::warn(context_, file_.path, problem); }

  void read_parts(const std::vector<const Entry*>& entries) {
    const size_t first = parts_.size();
    for (const Entry* entry : entries) {
      archive_.admit(*entry);
      part_of_[entry] = &parts_.emplace_back();
    }
    parallel_for(entries.size(), [&](size_t index, int /*worker*/) {
      parts_[first + index] = read_model_part(archive_, *entries[index], context_.limits);
    });
  }

  // Ahead of need, so that they are read in parallel.
  void read_parts_named_by_root() {
    std::vector<const Entry*> entries;
    std::set<const Entry*> seen{nullptr, parts_[0].entry};
    const auto add = [&](const std::vector<Reference>& references) {
      for (const Reference& reference : references) {
        const Entry* entry = reference.path.empty() ? nullptr : archive_.find(reference.path);
        if (seen.insert(entry).second) entries.push_back(entry);
      }
    };
    add(parts_[0].build);
    for (const auto& [id, object] : parts_[0].objects) add(object.components);
    read_parts(entries);
  }

  ModelPart& part_at(const std::string& path) {
    const Entry* entry = archive_.find(path);
    if (entry == nullptr) throw Error("the archive lacks the part " + path);
    if (!part_of_.contains(entry)) read_parts({entry});
    return *part_of_.at(entry);
  }

  std::vector<AssemblyLink> link(const std::vector<Reference>& references, ModelPart& from) {
    std::vector<AssemblyLink> links;
    for (const Reference& reference : references) {
      ModelPart& part = reference.path.empty() ? from : part_at(reference.path);
      const auto object = part.objects.find(reference.object);
      if (object == part.objects.end()) {
        throw Error({.key = part.entry->name},
                    "object " + std::to_string(reference.object) + " is used, but does not exist");
      }
      const auto [node, is_new] = node_of_.try_emplace(&object->second, objects_.size());
      if (is_new) objects_.push_back({&part, &object->second});
      links.push_back({node->second,
                       reference.transform * scaling(DVec3(part.unit_millimeters / from.unit_millimeters))});
    }
    return links;
  }

  std::vector<AssemblyLink> link_objects() {
    read_parts_named_by_root();
    std::vector<AssemblyLink> roots = link(parts_[0].build, parts_[0]);
    while (nodes_.size() < objects_.size()) {
      const Reached& object = objects_[nodes_.size()];
      nodes_.push_back({link(object.source->components, *object.part)});
    }
    return roots;
  }

  void build_meshes() {
    std::vector<Pieces> cut(objects_.size());
    parallel_for(cut.size(), [&](size_t node, int /*worker*/) {
      cut[node] = cut_into_pieces(*objects_[node].source, *objects_[node].part, file_.crease_degrees);
    });
    MaterialMaker materials(archive_, file_.path, context_);
    size_t dropped = 0;
    for (size_t node = 0; node < cut.size(); ++node) {
      Reached& object = objects_[node];
      for (Piece& piece : cut[node].pieces) {
        ++nodes_[node].instances;
        nodes_[node].primitives += piece.mesh.primitive_count();
        object.drawn.push_back({std::make_shared<const Mesh>(std::move(piece.mesh)),
                                materials.material(*object.part, piece.finish, piece.uniform_color),
                                translation(cut[node].origin)});
      }
      dropped += cut[node].dropped;
      if (cut[node].lacks_properties)
        warn("triangles name a colour or texture that does not exist; drawn without it");
    }
    warn_of_dropped(dropped, file_.path, context_);
  }

  const ModelFile& file_;
  LoadContext& context_;
  Archive archive_;
  std::deque<ModelPart> parts_;  // the root first
  std::map<const Entry*, ModelPart*> part_of_;
  std::deque<Reached> objects_;
  std::vector<AssemblyNode> nodes_;  // one for each of those
  std::map<const ObjectSource*, size_t> node_of_;
};

}  // namespace
}  // namespace rastr::threemf

namespace rastr {

bool is_3mf(std::string_view bytes) {
  return bytes.starts_with("PK\3\4");
}

Model read_3mf(const ModelFile& file, LoadContext& context) {
  return threemf::PackageReader(file, context).read();
}

}  // namespace rastr

#include <algorithm>
#include <deque>
#include <set>

#include "formats/3mf/inlays.h"
#include "formats/3mf/object_meshes.h"
#include "formats/3mf/slicer_project.h"
#include "formats/3mf/xml.h"
#include "formats/files/readers.h"
#include "formats/model/assembly.h"
#include "formats/model/vertex_colors.h"
#include "math/transform.h"
#include "mesh/build.h"
#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/parallel.h"

namespace rastr::threemf {
namespace {

// The package's first relationship of this type that leads to a part. Null if there is none.
const ZipEntry* related_part(const Package& package, std::string_view type_ending, const Limit& nesting) {
  const ZipEntry* part = nullptr;
  const auto visit = [&](const Element& element) {
    if (part == nullptr && element.text("Type").ends_with(type_ending))
      part = package.find(element.text("Target"));
  };
  if (const ZipEntry* relationships = package.find("_rels/.rels")) {
    package.count(*relationships);
    read_xml(package, *relationships, nesting, {visit});
  }
  return part;
}

const ZipEntry& find_root_part(const Package& package, const Limit& nesting) {
  const ZipEntry* root = related_part(package, "/3dmodel", nesting);
  if (root == nullptr) root = package.find("3D/3dmodel.model");
  if (root == nullptr) root = package.first_with_extension(".model");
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

// An upright, unlit rectangle that faces the front, with one unit to a pixel.
Piece picture_piece(BitmapPtr bitmap) {
  const Vec2 size(bitmap->width(), bitmap->height());
  Mesh mesh;
  mesh.uvs = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  for (const Vec2 uv : mesh.uvs) mesh.positions.emplace_back(uv.x * size.x, 0, uv.y * size.y);
  mesh.indices = {0, 1, 2, 0, 2, 3};
  finish_mesh(mesh, {});
  Texture texture;
  texture.frames = {std::move(bitmap)};
  texture.wrap_u = texture.wrap_v = Wrap::clamp;
  Material material;
  material.shading = Shading::unlit;
  material.alpha_mode = AlphaMode::blend;
  material.texture = std::make_shared<const Texture>(std::move(texture));
  return {std::make_shared<const Mesh>(std::move(mesh)),
          std::make_shared<const Material>(std::move(material))};
}

class PackageReader {
 public:
  PackageReader(const ModelFile& file, LoadContext context)
      : file_(file),
        context_(context),
        package_(file.bytes, *context.scope.decompression),
        textures_(package_, file.path, context) {}

  Model read() {
    read_parts({&find_root_part(package_, context_.limits.nesting)});
    ModelPart& root = parts_[0];
    project_ = read_slicer_project(package_, root, context_.limits.nesting);
    if (root.build.empty()) build_everything(root);

    Model model;
    model.up = Axis::z;
    model.unit = root.unit;
    model.plates = list_plates();
    if (!root.objects.empty() || !is_sliced()) model.pieces = place_objects(chosen_items());
    if (!project_.filaments.empty()) separate_inlays(model.pieces);
    if (model.pieces.empty() && is_sliced()) add_slicer_picture(model);
    for (const ModelPart& part : parts_) {
      for (const std::string& warning : part.warnings) warn(warning);
    }
    model.max_image_side = image_side_;
    return model;
  }

 private:
  // An object as the build uses it. A mesh that is used with two filaments is two of these.
  struct ObjectUse {
    ModelPart* part;
    ObjectSource* source;
    uint32_t filament;
    std::string name;
    auto operator<=>(const ObjectUse&) const = default;  // NOLINT(modernize-use-nullptr): the 0 is implicit
  };

  // A submesh that is ready to draw, but for the filament of its use.
  struct BuiltSubmesh {
    Piece piece;
    bool takes_filament;
    Buffer<uint32_t> filaments;
    std::map<uint32_t, Piece> by_filament{};
  };

  void warn(const std::string& problem) { rastr::warn(context_, file_.path, problem); }

  bool is_sliced() const {
    return package_.first_with_extension(".gcode") != nullptr ||
           package_.first_with_extension(".bgcode") != nullptr;
  }

  std::vector<PrintPlate> list_plates() const {
    std::vector<PrintPlate> plates;
    const ModelPart& root = parts_[0];
    for (const Plate& plate : project_.plates) {
      PrintPlate& listed = plates.emplace_back();
      listed.name = plate.name;
      for (const size_t item : plate.items) {
        const uint32_t id = root.build[item].object;
        const auto object = root.objects.find(id);
        const bool named = object != root.objects.end() && !object->second.name.empty();
        listed.objects.push_back(named ? object->second.name : "object " + std::to_string(id));
      }
    }
    return plates;
  }

  // Null when all plates are asked for, or none is of any use. Plate 1 is the default, so if it is of no use
  // the next stands in.
  template <class IsUsable>
  const Plate* chosen_plate(const IsUsable& is_usable, const std::string& lack) {
    const std::vector<Plate>& plates = project_.plates;
    const size_t number = file_.selection.plate;
    if (number == all_plates || plates.empty()) return nullptr;
    if (number > plates.size())
      throw Error("there is no plate " + std::to_string(number) + ": the project has " +
                  counted(plates.size(), "plate"));
    const auto usable = std::ranges::find_if(plates, is_usable);
    if (usable == plates.end()) return nullptr;
    if (is_usable(plates[number - 1])) return &plates[number - 1];
    if (number > 1) throw Error("plate " + std::to_string(number) + " " + lack);
    warn("plate 1 " + lack + ", so plate " + std::to_string(usable - plates.begin() + 1) + " is drawn");
    return &*usable;
  }

  std::vector<Reference> chosen_items() {
    const Plate* plate =
        chosen_plate([](const Plate& candidate) { return !candidate.items.empty(); }, "is empty");
    if (plate == nullptr) return parts_[0].build;
    std::set<size_t> on_plates;
    for (const Plate& each : project_.plates) on_plates.insert(each.items.begin(), each.items.end());
    if (const size_t others = parts_[0].build.size() - on_plates.size(); others > 0)
      warn("left out " + counted(others, "object") +
           " outside the project's plates; --plate all shows everything");
    std::vector<Reference> items;
    items.reserve(plate->items.size());
    for (const size_t item : plate->items) items.push_back(parts_[0].build[item]);
    return items;
  }

  void add_slicer_picture(Model& model) {
    const auto is_usable = [&](const Plate& plate) {
      return plate.sliced && package_.find(plate.picture) != nullptr;
    };
    std::vector<const ZipEntry*> pictures;
    const Plate* chosen = chosen_plate(is_usable, "is not in this sliced file");
    for (const Plate& plate : project_.plates) {
      if (chosen != nullptr ? &plate == chosen : is_usable(plate))
        pictures.push_back(package_.find(plate.picture));
    }
    if (pictures.empty()) {
      pictures = {package_.find("Metadata/plate_1.png"),
                  related_part(package_, "/thumbnail", context_.limits.nesting),
                  package_.find("Metadata/thumbnail.png")};
      std::erase(pictures, nullptr);
      pictures.resize(std::min<size_t>(pictures.size(), 1));
    }
    size_t columns = 1;
    while (columns * columns < pictures.size()) ++columns;
    DVec3 cell(0);
    std::deque<TextureFile> files;
    std::vector<TextureFile*> listed;
    for (const ZipEntry* picture : pictures) listed.emplace_back(&files.emplace_back())->path = picture->name;
    image_side_ = textures_.decode(listed, [] { return 0; });
    for (auto& [path, sampler, bitmap] : files) {
      if (!bitmap) continue;
      cell = glm::max(cell, model.pieces.emplace_back(picture_piece(std::move(bitmap))).mesh->bounds.size());
    }
    if (model.pieces.empty()) throw Error("this sliced file holds G-code, but no mesh and no picture");
    for (size_t i = 0; i < model.pieces.size(); ++i) {
      const size_t row = i / columns;
      model.pieces[i].model_from_mesh = translation(cell * DVec3(i % columns, 0, -static_cast<double>(row)));
    }
    model.unit.clear();
    warn("this sliced file holds no mesh, so the slicer's own picture is shown");
  }

  void read_parts(const std::vector<const ZipEntry*>& entries) {
    const size_t first = parts_.size();
    for (const ZipEntry* entry : entries) {
      package_.count(*entry);
      part_of_[entry] = &parts_.emplace_back();
    }
    parallel_for(entries.size(), [&](size_t index, int /*worker*/) {
      parts_[first + index] = read_model_part(package_, *entries[index], context_.limits);
    });
  }

  // Reads the parts that the items and their components name, so that this is done in parallel.
  void read_parts_ahead(const std::vector<Reference>& items) {
    std::vector<const ZipEntry*> entries;
    std::set<const ZipEntry*> seen{nullptr, parts_[0].entry};
    const auto add = [&](const Reference& reference) {
      const ZipEntry* entry = reference.path.empty() ? nullptr : package_.find(reference.path);
      if (seen.insert(entry).second) entries.push_back(entry);
    };
    std::set<uint32_t> objects;
    for (const Reference& item : items) {
      add(item);
      const auto object = parts_[0].objects.find(item.object);
      if (item.path.empty() && object != parts_[0].objects.end() && objects.insert(item.object).second)
        std::ranges::for_each(object->second.components, add);
    }
    read_parts(entries);
  }

  ModelPart& part_at(const std::string& path) {
    const ZipEntry* entry = package_.find(path);
    if (entry == nullptr) throw Error("the archive lacks the part " + path);
    if (!part_of_.contains(entry)) read_parts({entry});
    return *part_of_.at(entry);
  }

  // A filament that is 0, or that the project does not have, stands for the one of the level above.
  uint32_t filament_or(uint32_t filament, uint32_t inherited) const {
    return filament >= 1 && filament <= project_.filaments.size() ? filament : inherited;
  }

  std::vector<AssemblyLink> link(const std::vector<Reference>& references, ModelPart& from,
                                 uint32_t filament) {
    std::vector<AssemblyLink> links;
    for (const Reference& reference : references) {
      ModelPart& part = reference.path.empty() ? from : part_at(reference.path);
      const auto object = part.objects.find(reference.object);
      if (object == part.objects.end()) {
        throw Error({.key = part.entry->name},
                    "object " + std::to_string(reference.object) + " is used, but does not exist");
      }
      ObjectSource& source = object->second;
      const ObjectUse use{&part, &source,
                          filament_or(reference.filament, filament_or(source.filament, filament)),
                          reference.name.empty() ? source.name : reference.name};
      const auto [node, is_new] = node_of_.try_emplace(use, uses_.size());
      if (is_new) uses_.push_back(use);
      links.push_back({node->second,
                       reference.transform * scaling(DVec3(part.unit_millimeters / from.unit_millimeters))});
    }
    context_.limits.instances.check(uses_.size());
    return links;
  }

  std::vector<Piece> place_objects(const std::vector<Reference>& items) {
    read_parts_ahead(items);
    const std::vector<AssemblyLink> roots = link(items, parts_[0], 1);
    std::vector<AssemblyNode> nodes;  // one for each use
    while (nodes.size() < uses_.size()) {
      const ObjectUse& use = uses_[nodes.size()];
      nodes.push_back({.children = link(use.source->components, *use.part, use.filament), .name = use.name});
    }
    build_meshes();
    for (size_t node = 0; node < nodes.size(); ++node) {
      for (const BuiltSubmesh& submesh : built_[uses_[node].source]) {
        ++nodes[node].instances;
        nodes[node].primitives += submesh.piece.mesh->primitive_count();
      }
    }
    std::vector<Piece> pieces;
    walk_assembly(nodes, roots, context_.limits,
                  [&](size_t node, const DMat4& model_from_object, const PartPtr& part) {
                    for (BuiltSubmesh& submesh : built_[uses_[node].source]) {
                      Piece& piece = pieces.emplace_back(with_filament(submesh, uses_[node].filament));
                      piece.model_from_mesh = model_from_object * piece.model_from_mesh;
                      piece.part = part;
                    }
                  });
    return pieces;
  }

  void build_meshes() {
    std::vector<const ObjectUse*> objects;  // one use of each
    for (const ObjectUse& use : uses_) {
      if (built_.try_emplace(use.source).second) objects.push_back(&use);
    }
    image_side_ = textures_.decode(layer_textures(parts_), [&] {
      uint64_t pixels = 0;
      for (const ObjectUse* use : objects) pixels += atlas_pixels(*use->part, *use->source);
      return pixels;
    });
    const MeshingOptions options{file_.crease_degrees, !project_.filaments.empty(),
                                 context_.limits.triangles};
    std::vector<ObjectMeshes> meshes(objects.size());
    parallel_for(objects.size(), [&](size_t i, int /*worker*/) {
      meshes[i] = build_object_meshes(*objects[i]->source, *objects[i]->part, options);
    });
    size_t dropped = 0;
    for (size_t i = 0; i < objects.size(); ++i) {
      for (Submesh& submesh : meshes[i].submeshes) {
        const MaterialPtr material = material_of(submesh, *objects[i]->part);
        const Piece piece{std::make_shared<const Mesh>(std::move(submesh.mesh)), material,
                          translation(meshes[i].origin)};
        built_[objects[i]->source].push_back(
            {piece, options.uses_filaments && !submesh.key.colored, std::move(submesh.filaments)});
      }
      dropped += meshes[i].dropped;
      if (meshes[i].lacks_properties)
        warn("some triangles refer to a colour or texture that does not exist; drawn without it");
      if (meshes[i].has_damaged_painting)
        warn("the painting of some triangles is damaged; they are drawn without it");
    }
    warn_of_dropped(dropped, file_.path, context_);
  }

  // Null for triangles that have no colour, or no more than a flat colour each. A gradient is lit as a
  // uniform colour is.
  MaterialPtr material_of(const Submesh& submesh, const ModelPart& part) {
    const MaterialKey& key = submesh.key;
    const bool needs_material = submesh.uniform_color || submesh.mesh.mixes_encoded_colors || submesh.atlas ||
                                key.translucent || key.texture != no_id;
    if (!key.colored || !needs_material) return nullptr;
    Material material = colored_material(submesh.uniform_color.value_or(Color(1)), submesh.material_name);
    if (key.translucent) material.alpha_mode = AlphaMode::blend;
    if (key.texture != no_id)
      return textures_.textured(std::move(material), part.textures.at(key.texture), key.backing);
    if (submesh.atlas) {
      Texture atlas;
      context_.limits.texture_pixels.check(atlas_pixels_ += submesh.atlas->pixel_count());
      atlas.frames = {submesh.atlas->bake()};
      context_.log.images.push_back({atlas.frames[0]});
      atlas.filter = Filter::bilinear;  // mipmaps would mix the cells
      material.texture = std::make_shared<const Texture>(std::move(atlas));
    }
    return std::make_shared<const Material>(std::move(material));
  }

  const Piece& with_filament(BuiltSubmesh& submesh, uint32_t filament) {
    if (!submesh.takes_filament) return submesh.piece;
    const auto [found, is_new] = submesh.by_filament.try_emplace(filament, submesh.piece);
    Piece& piece = found->second;
    if (!is_new) return piece;
    if (submesh.filaments.empty()) {
      piece.material = filament_material(filament);
      return piece;
    }
    Mesh mesh = *piece.mesh;
    mesh.colors.reserve(submesh.filaments.size());
    for (const uint32_t painted : submesh.filaments)
      mesh.colors.push_back(project_.filaments[filament_or(painted, filament) - 1].value_or(plain_grey));
    piece.mesh = std::make_shared<const Mesh>(std::move(mesh));
    piece.material = std::make_shared<const Material>(colored_material(Color(1), "painted"));
    return piece;
  }

  MaterialPtr filament_material(uint32_t filament) {
    const std::optional<Color>& color = project_.filaments[filament - 1];
    MaterialPtr& material = filament_materials_[filament];
    if (!material && color)
      material =
          std::make_shared<const Material>(colored_material(*color, "filament " + std::to_string(filament)));
    return material;
  }

  const ModelFile& file_;
  LoadContext context_;
  Package package_;
  PackageTextures textures_;
  uint64_t image_side_ = any_side;
  uint64_t atlas_pixels_ = 0;
  SlicerProject project_;
  std::deque<ModelPart> parts_;  // the root first
  std::map<const ZipEntry*, ModelPart*> part_of_;
  std::deque<ObjectUse> uses_;
  std::map<ObjectUse, size_t> node_of_;
  std::map<const ObjectSource*, std::vector<BuiltSubmesh>> built_;
  std::map<uint32_t, MaterialPtr> filament_materials_;
};

}  // namespace
}  // namespace rastr::threemf

namespace rastr {

bool is_3mf(std::string_view bytes) {
  try {
    return is_zip(bytes) && threemf::is_package(ZipArchive(bytes));
  } catch (const Error&) {
    return false;
  }
}

Model read_3mf(const ModelFile& file, LoadContext context) {
  if (!file.bytes.starts_with("PK") && file.bytes.rfind("PK\5\6") == std::string_view::npos)
    throw Error("not a 3MF file: it is not a zip archive");
  return threemf::PackageReader(file, context).read();
}

}  // namespace rastr

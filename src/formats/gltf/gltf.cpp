#include "formats/files/readers.h"
#include "formats/gltf/extensions.h"
#include "formats/gltf/glb.h"
#include "formats/gltf/meshes.h"
#include "formats/gltf/nodes.h"
#include "formats/text/text.h"
#include "scene/choice.h"

namespace rastr::gltf {
namespace {

std::vector<std::string> variant_names(Value root) {
  std::vector<std::string> names;
  try {
    for (const Value variant : root.extension("KHR_materials_variants")["variants"].items())
      names.push_back(variant.name());
  } catch (const Error&) {
    return {};  // the default materials do not need the list
  }
  return names;
}

NodeTree read_tree(const ModelFile& file, LoadContext context) {
  const Chunks chunks = split_chunks(file.bytes);
  const Document document(chunks.json);
  const Value root = document.root();
  check_version(root);
  check_extensions(root, file.path, context);

  NodeTree tree = read_nodes(root);
  read_cameras_and_lights(root, tree, context.limits.nesting);
  tree.variants = variant_names(root);
  std::optional<size_t> variant;
  if (file.selection.variant) variant = choose_by_name(tree.variants, *file.selection.variant, "variant");

  Storage storage(root, chunks.binary, file.path, context);
  tree.animations = read_animations(root, storage, context.limits.decompressed_bytes);
  read_meshes(root, tree, variant, storage, file.path, context);
  storage.check_intact();
  return tree;
}

}  // namespace
}  // namespace rastr::gltf

namespace rastr {

bool is_gltf(std::string_view bytes) {
  if (bytes.starts_with(gltf::glb_magic)) return true;
  std::string storage;
  if (!after_space(decode_text(bytes.substr(0, 256), storage)).starts_with('{')) return false;
  const std::string_view text = decode_text(bytes, storage);
  return text.find("\"asset\"") != std::string_view::npos &&
         text.find("\"accessors\"") != std::string_view::npos;
}

Model read_gltf(const ModelFile& file, LoadContext context) {
  const auto tree = std::make_shared<const NodeTree>(gltf::read_tree(file, context));
  std::vector<PosedMesh> meshes;
  meshes.reserve(tree->meshes.size());
  for (const NodeMesh& mesh : tree->meshes) meshes.push_back(mesh.rest);
  Model model;
  model.pieces = place_pieces(*tree, tree->rest, meshes);
  model.nodes = tree;
  model.unit = "m";
  return model;
}

}  // namespace rastr

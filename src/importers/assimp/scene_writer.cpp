#include "importers/assimp/scene_writer.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "importers/assimp/materials.h"
#include "math/color.h"

namespace rastr::importer {
namespace {

// glTF's matrices go by columns, and Assimp's by rows.
template <class Number>
void append_matrix(std::vector<Number>& values, const aiMatrix4x4& matrix) {
  for (unsigned column = 0; column < 4; ++column) {
    for (unsigned row = 0; row < 4; ++row) values.push_back(matrix[row][column]);
  }
}

std::string json_matrix(const aiMatrix4x4& matrix) {
  std::vector<double> values;
  append_matrix(values, matrix);
  return json_numbers(values);
}

void append_value(std::vector<float>& values, const aiVector3D& vector) {
  values.insert(values.end(), {vector.x, vector.y, vector.z});
}

void append_value(std::vector<float>& values, const aiQuaternion& turn) {
  values.insert(values.end(), {turn.x, turn.y, turn.z, turn.w});
}

// Colours that are all black or all white are an exporter's filler. So are equal ones under a texture.
bool has_real_colors(const aiMesh& mesh, bool is_textured) {
  if (!mesh.HasVertexColors(0)) return false;
  const std::span colors(mesh.mColors[0], mesh.mNumVertices);
  const auto is_like_first = [&](const aiColor4D& color) { return color == colors[0]; };
  if (!std::ranges::all_of(colors, is_like_first)) return true;
  const aiColor3D color(colors[0].r, colors[0].g, colors[0].b);
  return !is_textured && !color.IsBlack() && color != aiColor3D(1);
}

// When a clip's keys fall, in seconds from its start.
struct ClipClock {
  double first_tick;
  double ticks_per_second;

  float seconds(double tick) const { return static_cast<float>((tick - first_tick) / ticks_per_second); }
};

// glTF has no times before 0.
ClipClock clock_of(const aiAnimation& clip) {
  constexpr double usual_ticks_per_second = 25;
  double first = INFINITY;
  const auto take = [&](const auto* keys, unsigned count) {
    if (count > 1) first = std::min(first, keys[0].mTime);
  };
  for (const aiNodeAnim* channel : std::span(clip.mChannels, clip.mNumChannels)) {
    take(channel->mPositionKeys, channel->mNumPositionKeys);
    take(channel->mRotationKeys, channel->mNumRotationKeys);
    take(channel->mScalingKeys, channel->mNumScalingKeys);
  }
  for (const aiMeshMorphAnim* channel : std::span(clip.mMorphMeshChannels, clip.mNumMorphMeshChannels))
    take(channel->mKeys, channel->mNumKeys);
  return {std::min(first, 0.0), clip.mTicksPerSecond > 0 ? clip.mTicksPerSecond : usual_ticks_per_second};
}

class SceneWriter {
 public:
  SceneWriter(const aiScene& scene, const Job& job)
      : scene_(scene), job_(job), materials_(scene, job, glb_) {}

  std::string write(const aiMatrix4x4& model_from_scene) {
    list_node(*scene_.mRootNode, 0);
    // Each mesh gets a child node, since it has a skin and morph weights of its own.
    for (size_t node = 0, count = nodes_.size(); node < count; ++node) {
      const aiNode& source = *nodes_[node].source;
      for (const unsigned mesh : std::span(source.mMeshes, source.mNumMeshes)) add_mesh_node(node, mesh);
    }
    for (const aiAnimation* clip : std::span(scene_.mAnimations, scene_.mNumAnimations))
      write_animation(*clip);
    for (Node& node : nodes_) write_node(node);
    return glb_.finish({glb_.add(
        "nodes", JsonObject().add("matrix", json_matrix(model_from_scene)).add("children", "[0]"))});
  }

 private:
  struct Node {
    const aiNode* source = nullptr;  // null for one that holds a mesh
    const aiMesh* mesh = nullptr;
    JsonObject json{};
    std::vector<size_t> children{};
    bool is_animated = false;
  };

  size_t list_node(const aiNode& source, size_t depth) {
    const size_t index = nodes_.size();
    nodes_.push_back({.source = &source});
    // Assimp adds the root, and nodes for the pivots of FBX. They stay out of the parts' paths.
    const std::string_view name = source.mName.C_Str();
    const bool is_added = index == 0 || name.find("$AssimpFbx$") != std::string_view::npos;
    if (!is_added || source.mNumMeshes > 0) nodes_[index].json.add("name", json_name(source.mName.C_Str()));
    node_named_.try_emplace(source.mName.C_Str(), index);
    job_.limits.nesting.check(depth);
    for (const aiNode* child : std::span(source.mChildren, source.mNumChildren)) {
      const size_t listed = list_node(*child, depth + 1);
      nodes_[index].children.push_back(listed);
    }
    return index;
  }

  void write_node(Node& node) {
    if (node.is_animated) {
      aiVector3D scale;
      aiQuaternion turn;
      aiVector3D offset;
      node.source->mTransformation.Decompose(scale, turn, offset);
      node.json.add("translation", json_numbers({offset.x, offset.y, offset.z}))
          .add("rotation", json_numbers({turn.x, turn.y, turn.z, turn.w}))
          .add("scale", json_numbers({scale.x, scale.y, scale.z}));
    } else if (node.source != nullptr && node.source->mTransformation != aiMatrix4x4()) {
      node.json.add("matrix", json_matrix(node.source->mTransformation));
    }
    glb_.add("nodes", node.json.add("children", json_indices(node.children)));
  }

  void add_mesh_node(size_t parent, unsigned index) {
    const aiMesh& mesh = *scene_.mMeshes[index];
    const auto [found, is_new] = meshes_.try_emplace(index);
    if (is_new) found->second = write_mesh(mesh);
    const std::optional<size_t> written = found->second;
    if (!written) return;
    job_.limits.instances.check(++instances_);
    const aiString& name = nodes_[parent].source->mName;
    Node node{.mesh = &mesh};
    node.json.add("name", json_name((name.length > 0 ? name : mesh.mName).C_Str()))
        .add_count("mesh", *written);
    if (name.length > 0) node.json.add("extensions", JsonObject().add(import::piece_extension, "{}").json());
    if (mesh.HasBones()) node.json.add_count("skin", write_skin(mesh, parent));
    nodes_[parent].children.push_back(nodes_.size());
    nodes_.push_back(std::move(node));
  }

  // One more joint, after the bones, holds the vertices that have no weight to the mesh's own node.
  size_t write_skin(const aiMesh& mesh, size_t own_node) {
    std::vector<size_t> joints;
    std::vector<float> matrices;
    for (const aiBone* bone : std::span(mesh.mBones, mesh.mNumBones)) {
      const auto found = node_named_.find(bone->mName.C_Str());
      joints.push_back(found != node_named_.end() ? found->second : own_node);
      append_matrix(matrices, found != node_named_.end() ? bone->mOffsetMatrix : aiMatrix4x4());
    }
    joints.push_back(own_node);
    append_matrix(matrices, aiMatrix4x4());
    return glb_.add("skins", JsonObject()
                                 .add("joints", json_indices(joints))
                                 .add_count("inverseBindMatrices", glb_.add_accessor(matrices, 16)));
  }

  void write_weights(const aiMesh& mesh, JsonObject& attributes) {
    constexpr size_t max_influences = 16;
    if (mesh.mNumBones >= UINT16_MAX) job_.fail("a mesh has over 65,534 bones");
    std::vector<std::vector<std::pair<float, uint16_t>>> influences(mesh.mNumVertices);
    for (unsigned bone = 0; bone < mesh.mNumBones; ++bone) {
      for (const aiVertexWeight& weight :
           std::span(mesh.mBones[bone]->mWeights, mesh.mBones[bone]->mNumWeights)) {
        if (weight.mWeight > 0 && weight.mVertexId < mesh.mNumVertices)
          influences[weight.mVertexId].emplace_back(weight.mWeight, bone);
      }
    }
    size_t longest_list = 1;
    for (auto& list : influences) {
      if (list.empty()) list.emplace_back(1, mesh.mNumBones);
      std::ranges::sort(list, std::greater());
      list.resize(std::min(list.size(), max_influences));
      longest_list = std::max(longest_list, list.size());
      float sum = 0;
      for (const auto& influence : list) sum += influence.first;
      for (auto& influence : list) influence.first /= sum;
    }
    for (size_t set = 0; 4 * set < longest_list; ++set) {
      std::vector<uint16_t> joints;
      std::vector<float> weights;
      for (const auto& list : influences) {
        for (size_t i = 4 * set; i < 4 * set + 4; ++i) {
          weights.push_back(i < list.size() ? list[i].first : 0);
          joints.push_back(i < list.size() ? list[i].second : 0);
        }
      }
      attributes.add_count("JOINTS_" + std::to_string(set), glb_.add_accessor(joints, 4))
          .add_count("WEIGHTS_" + std::to_string(set), glb_.add_accessor(weights, 4));
    }
  }

  // Less `base`, if that is given.
  size_t write_vectors(const aiVector3D* vectors, size_t count, const aiVector3D* base = nullptr) {
    std::vector<float> values;
    values.reserve(3 * count);
    for (size_t i = 0; i < count; ++i)
      append_value(values, base != nullptr ? vectors[i] - base[i] : vectors[i]);
    return glb_.add_accessor(values, 3);
  }

  JsonObject write_attributes(const aiMesh& mesh, bool has_colors) {
    JsonObject attributes;
    attributes.add_count("POSITION", write_vectors(mesh.mVertices, mesh.mNumVertices));
    if (mesh.HasNormals()) attributes.add_count("NORMAL", write_vectors(mesh.mNormals, mesh.mNumVertices));
    for (unsigned set = 0; mesh.HasTextureCoords(set); ++set) {
      std::vector<float> uvs;
      for (const aiVector3D& uv : std::span(mesh.mTextureCoords[set], mesh.mNumVertices))
        uvs.insert(uvs.end(), {uv.x, 1 - uv.y});
      attributes.add_count("TEXCOORD_" + std::to_string(set), glb_.add_accessor(uvs, 2));
    }
    if (has_colors) {
      std::vector<float> colors;
      for (const aiColor4D& color : std::span(mesh.mColors[0], mesh.mNumVertices)) {
        for (const float channel : {color.r, color.g, color.b})
          colors.push_back(linear_from_srgb(channel > 0 ? std::min(channel, 1.0F) : 0));
      }
      attributes.add_count("COLOR_0", glb_.add_accessor(colors, 3));
    }
    if (mesh.HasBones()) write_weights(mesh, attributes);
    return attributes;
  }

  // Assimp holds whole shapes, and glTF their differences from the mesh.
  std::string write_morph_targets(const aiMesh& mesh) {
    std::vector<std::string> targets;
    for (const aiAnimMesh* shape : std::span(mesh.mAnimMeshes, mesh.mNumAnimMeshes)) {
      JsonObject target;
      if (shape->mNumVertices == mesh.mNumVertices && shape->HasPositions()) {
        target.add_count("POSITION", write_vectors(shape->mVertices, mesh.mNumVertices, mesh.mVertices));
        if (shape->HasNormals() && mesh.HasNormals())
          target.add_count("NORMAL", write_vectors(shape->mNormals, mesh.mNumVertices, mesh.mNormals));
      }
      targets.push_back(target.json());
    }
    return json_array(targets);
  }

  std::optional<size_t> write_mesh(const aiMesh& mesh) {
    std::array<std::vector<uint32_t>, 4> indices;  // by the number of corners
    for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
      if (face.mNumIndices >= indices.size()) continue;
      std::vector<uint32_t>& list = indices[face.mNumIndices];
      list.insert(list.end(), face.mIndices, face.mIndices + face.mNumIndices);
    }
    if (!mesh.HasPositions() || std::ranges::all_of(indices, &std::vector<uint32_t>::empty))
      return std::nullopt;
    const bool is_textured =
        mesh.HasTextureCoords(0) && mesh.mMaterialIndex < scene_.mNumMaterials &&
        scene_.mMaterials[mesh.mMaterialIndex]->GetTextureCount(aiTextureType_DIFFUSE) > 0;
    const bool has_colors = has_real_colors(mesh, is_textured);
    JsonObject shared;
    shared.add("attributes", write_attributes(mesh, has_colors).json());
    if (mesh.mNumAnimMeshes > 0) shared.add("targets", write_morph_targets(mesh));
    if (const auto material = materials_.material_for(mesh, has_colors))
      shared.add_count("material", *material);
    std::vector<std::string> primitives;
    for (size_t corners = 1; corners < indices.size(); ++corners) {
      if (indices[corners].empty()) continue;
      primitives.push_back(JsonObject(shared)
                               .add_count("indices", glb_.add_accessor(indices[corners]))
                               .add_count("mode", gltf_mode(corners))
                               .json());
    }
    return glb_.add("meshes", JsonObject().add("primitives", json_array(primitives)));
  }

  struct Clip {
    ClipClock clock;
    std::vector<std::string> samplers{};
    std::vector<std::string> channels{};
  };

  // append(values, key) gives a key's numbers. glTF wants the times to rise.
  template <class Key, class Append>
  void write_channel(Clip& clip, size_t node, const char* path, std::span<Key> keys, size_t width,
                     const Append& append) {
    std::vector<float> times;
    std::vector<float> values;
    for (const Key& key : keys) {
      const float time = std::max(clip.clock.seconds(key.mTime), 0.0F);
      if (!std::isfinite(time) || (!times.empty() && time <= times.back())) continue;
      times.push_back(time);
      append(values, key);
    }
    if (times.empty()) return;
    const JsonObject target = JsonObject().add_count("node", node).add_text("path", path);
    clip.channels.push_back(
        JsonObject().add_count("sampler", clip.samplers.size()).add("target", target.json()).json());
    clip.samplers.push_back(JsonObject()
                                .add_count("input", glb_.add_accessor(times, 1))
                                .add_count("output", glb_.add_accessor(values, width))
                                .json());
  }

  // The FBX reader adds "*" and a number to the node's name.
  void write_morph_channel(Clip& clip, const aiMeshMorphAnim& channel) {
    const std::string name = channel.mName.C_Str();
    auto owner = node_named_.find(name);
    if (owner == node_named_.end()) owner = node_named_.find(name.substr(0, name.rfind('*')));
    if (owner == node_named_.end()) return;
    for (const size_t child : nodes_[owner->second].children) {
      const size_t targets = nodes_[child].mesh != nullptr ? nodes_[child].mesh->mNumAnimMeshes : 0;
      if (targets == 0) continue;
      const auto append = [&](std::vector<float>& values, const aiMeshMorphKey& key) {
        const size_t first = values.size();
        values.resize(first + targets);
        for (unsigned i = 0; i < key.mNumValuesAndWeights; ++i) {
          if (key.mValues[i] < targets) values[first + key.mValues[i]] = static_cast<float>(key.mWeights[i]);
        }
      };
      write_channel(clip, child, "weights", std::span(channel.mKeys, channel.mNumKeys), 1, append);
    }
  }

  void write_animation(const aiAnimation& source) {
    Clip clip{clock_of(source)};
    const auto append = [](std::vector<float>& values, const auto& key) { append_value(values, key.mValue); };
    for (const aiNodeAnim* channel : std::span(source.mChannels, source.mNumChannels)) {
      const auto found = node_named_.find(channel->mNodeName.C_Str());
      if (found == node_named_.end()) continue;
      const size_t node = found->second;
      nodes_[node].is_animated = true;
      write_channel(clip, node, "translation", std::span(channel->mPositionKeys, channel->mNumPositionKeys),
                    3, append);
      write_channel(clip, node, "rotation", std::span(channel->mRotationKeys, channel->mNumRotationKeys), 4,
                    append);
      write_channel(clip, node, "scale", std::span(channel->mScalingKeys, channel->mNumScalingKeys), 3,
                    append);
    }
    for (const aiMeshMorphAnim* channel : std::span(source.mMorphMeshChannels, source.mNumMorphMeshChannels))
      write_morph_channel(clip, *channel);
    if (clip.channels.empty()) return;
    glb_.add("animations", JsonObject()
                               .add("name", json_name(source.mName.C_Str()))
                               .add("samplers", json_array(clip.samplers))
                               .add("channels", json_array(clip.channels)));
  }

  const aiScene& scene_;
  const Job& job_;
  GlbWriter glb_;
  MaterialWriter materials_;
  std::vector<Node> nodes_;
  std::map<std::string, size_t> node_named_;
  std::map<unsigned, std::optional<size_t>> meshes_;
  uint64_t instances_ = 0;
};

}  // namespace

std::string write_scene(const aiScene& scene, const aiMatrix4x4& model_from_scene, const Job& job) {
  return SceneWriter(scene, job).write(model_from_scene);
}

}  // namespace rastr::importer

// The importer for FBX, COLLADA and the other formats that Assimp reads.

#include <assimp/MemoryIOWrapper.h>
#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <assimp/version.h>

#include <algorithm>
#include <array>
#include <assimp/Importer.hpp>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <utility>

#include "formats/text/text.h"
#include "importers/assimp/scene_writer.h"
#include "platform/path_text.h"

namespace rastr::importer {
namespace {

// Gives Assimp the job's file, and the files that rastr finds for it.
class JobFiles : public Assimp::IOSystem {
 public:
  JobFiles(const Job& job, std::string root_name) : job_(job), root_name_(std::move(root_name)) {}

  bool Exists(const char* name) const override { return find(name) != nullptr; }
  char getOsSeparator() const override { return '/'; }
  void Close(Assimp::IOStream* stream) override { delete stream; }

  Assimp::IOStream* Open(const char* name, const char* mode) override {
    const GivenFile* const file = mode[0] == 'r' ? find(name) : nullptr;
    if (file == nullptr) return nullptr;
    return new Assimp::MemoryIOStream(reinterpret_cast<const uint8_t*>(file->bytes.data()),
                                      file->bytes.size());
  }

 private:
  const GivenFile* find(std::string name) const {
    while (name.starts_with("./")) name.erase(0, 2);
    if (name == root_name_) return &job_.file;
    const auto [found, is_new] = files_.try_emplace(name);
    if (is_new) found->second = job_.read_file(job_.file.path, name);
    const std::optional<GivenFile>& file = found->second;
    return file ? &*file : nullptr;
  }

  const Job& job_;
  std::string root_name_;
  mutable std::map<std::string, std::optional<GivenFile>> files_;
};

// The file's own axes and unit, which Assimp changes for some formats and not for others.
struct Frame {
  aiMatrix4x4 model_from_scene{};
  std::string unit{};
  bool is_z_up = false;
};

aiMatrix4x4 z_up_from_y_up() {
  return {1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1};
}

// Empty for a length that has no name.
std::string unit_of_length(double metres) {
  constexpr std::array<std::pair<const char*, double>, 7> units{
      {{"um", 1e-6}, {"mm", 1e-3}, {"cm", 0.01}, {"m", 1}, {"km", 1000}, {"in", 0.0254}, {"ft", 0.3048}}};
  for (const auto& [name, length] : units) {
    if (std::abs(metres / length - 1) < 1e-4) return name;
  }
  return "";
}

double metadata_number(const aiScene& scene, const std::string& key, double otherwise) {
  int32_t integer = 0;
  float single = 0;
  double precise = 0;
  if (scene.mMetaData == nullptr) return otherwise;
  if (scene.mMetaData->Get(key, integer)) return integer;
  if (scene.mMetaData->Get(key, single)) return single;
  return scene.mMetaData->Get(key, precise) ? precise : otherwise;
}

// An FBX bone's offset is the inverse of its bind pose times the mesh's whole transform. Assimp 5.4 takes the
// local transform of the mesh's parent for the latter.
void mend_bone_offsets(const aiScene& scene, const aiNode& node, const aiMatrix4x4& scene_from_parent,
                       std::set<unsigned>& mended) {
  const aiMatrix4x4 scene_from_node = scene_from_parent * node.mTransformation;
  // Assimp spreads a node's pivots over helper nodes above it.
  const std::string helper = std::string(node.mName.C_Str()) + "_$AssimpFbx$";
  const aiNode* parent = node.mParent;
  while (parent != nullptr && std::string_view(parent->mName.C_Str()).starts_with(helper))
    parent = parent->mParent;
  for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
    if (parent == nullptr || !mended.insert(index).second) continue;
    const aiMatrix4x4 correction = aiMatrix4x4(parent->mTransformation).Inverse() * scene_from_node;
    for (aiBone* bone : std::span(scene.mMeshes[index]->mBones, scene.mMeshes[index]->mNumBones))
      bone->mOffsetMatrix *= correction;
  }
  for (const aiNode* child : std::span(node.mChildren, node.mNumChildren))
    mend_bone_offsets(scene, *child, scene_from_node, mended);
}

// Only newer versions of Assimp apply the file's settings, on the root, so that is undone first.
Frame fbx_frame(aiScene& scene) {
  scene.mRootNode->mTransformation = aiMatrix4x4();
  if (std::set<unsigned> mended; aiGetVersionMajor() == 5 && aiGetVersionMinor() == 4)
    mend_bone_offsets(scene, *scene.mRootNode, aiMatrix4x4(), mended);
  const auto direction = [&](const std::string& key, double otherwise) {
    aiVector3D axis;
    axis[static_cast<unsigned>(std::clamp(metadata_number(scene, key, otherwise), 0.0, 2.0))] =
        metadata_number(scene, key + "Sign", 1) < 0 ? -1 : 1;
    return axis;
  };
  const aiVector3D up = direction("UpAxis", 1);
  aiVector3D front = direction("FrontAxis", 2);
  if (up * front != 0) front = up.z == 0 ? aiVector3D(0, 0, 1) : aiVector3D(0, -1, 0);
  const aiVector3D right = up ^ front;
  Frame frame{
      aiMatrix4x4(aiMatrix3x3(right.x, right.y, right.z, up.x, up.y, up.z, front.x, front.y, front.z))};
  frame.is_z_up = up.z > 0;
  if (frame.is_z_up) frame.model_from_scene = z_up_from_y_up() * frame.model_from_scene;
  const double metres = metadata_number(scene, "UnitScaleFactor", 1) / 100;
  frame.unit = unit_of_length(metres);
  if (frame.unit.empty() && metres > 0) {
    aiMatrix4x4 scaling;
    frame.model_from_scene *= aiMatrix4x4::Scaling(aiVector3D(static_cast<float>(metres)), scaling);
    frame.unit = "m";
  }
  return frame;
}

Frame find_frame(aiScene& scene, const Job& job) {
  if (job.format == "fbx") return fbx_frame(scene);
  if (job.format == "smd" || job.format == "cob") return {.is_z_up = true};
  // A reader that knows z to be up turns the root by a quarter about x.
  aiMatrix4x4& root = scene.mRootNode->mTransformation;
  const float scale = std::abs(root.a1);
  Frame frame;
  frame.is_z_up = scale > 0 && root.b3 > 0.999F * scale && root.c2 < -0.999F * scale;
  if (frame.is_z_up) frame.model_from_scene = z_up_from_y_up();
  if (job.format == "ifc") frame.unit = "m";
  // The COLLADA reader also scales the root to metres.
  if (job.format == "dae") {
    const float metres = aiVector3D(root.a1, root.b1, root.c1).Length();
    frame.unit = unit_of_length(metres);
    if (frame.unit.empty()) {
      frame.unit = "m";
    } else {
      for (unsigned i = 0; i < 12; ++i) root[i / 4][i % 4] /= metres;
    }
  }
  return frame;
}

void check_face_count(const aiScene& scene, const Limit& limit) {
  uint64_t count = 0;
  for (const aiMesh* mesh : std::span(scene.mMeshes, scene.mNumMeshes)) count += mesh->mNumFaces;
  limit.check(count);
}

// Assimp 5.2 reads no UTF-16, and no colour that begins with a space.
std::string plain_collada(std::string_view bytes) {
  std::string storage;
  std::string text;
  text.reserve(bytes.size());
  for (const char letter : decode_text(bytes, storage)) {
    const bool is_space = letter == ' ' || letter == '\t' || letter == '\r' || letter == '\n';
    if (!is_space || (!text.empty() && text.back() != '>')) text += letter;
  }
  return text;
}

// The scene lasts as long as the job's process.
aiScene& read_scene(Assimp::Importer& assimp, const std::string& name, const Job& job) {
  const auto checked = [&](const aiScene* scene) -> aiScene& {
    if (scene == nullptr) job.fail(std::string("Assimp can't read it: ") + assimp.GetErrorString());
    return const_cast<aiScene&>(*scene);
  };
  aiScene& scene = checked(assimp.ReadFile(name, 0));
  if (scene.mNumMeshes == 0) job.fail("the file holds nothing to draw: no faces, lines or points");
  check_face_count(scene, job.limits.triangles);
  // Validation would refuse a whole model for a flaw in one of these.
  scene.mNumCameras = scene.mNumLights = 0;
  scene.mCameras = nullptr;
  scene.mLights = nullptr;
  const unsigned clip_count = std::exchange(scene.mNumAnimations, 0);
  aiAnimation** const clips = std::exchange(scene.mAnimations, nullptr);
  checked(assimp.ApplyPostProcessing(aiProcess_ValidateDataStructure | aiProcess_Triangulate |
                                     aiProcess_GenUVCoords | aiProcess_TransformUVCoords |
                                     aiProcess_GenSmoothNormals | aiProcess_JoinIdenticalVertices));
  scene.mNumAnimations = clip_count;
  scene.mAnimations = clips;
  return scene;
}

Imported import_with_assimp(Assimp::Importer& assimp, Job& job) {
  // The extension picks the reader. Some formats find their other files by the stem.
  const std::string name = without_extension(file_name_of(job.file.path)) + "." + job.format;
  assimp.SetIOHandler(new JobFiles(job, name));
  assimp.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  assimp.SetPropertyFloat(AI_CONFIG_PP_GSN_MAX_SMOOTHING_ANGLE, static_cast<float>(job.crease_degrees));
  if (job.format == "dae") job.file.bytes = plain_collada(job.file.bytes);
  aiScene& scene = read_scene(assimp, name, job);
  const Frame frame = find_frame(scene, job);
  return {write_scene(scene, frame.model_from_scene, job), frame.unit, frame.is_z_up};
}

}  // namespace
}  // namespace rastr::importer

int main() {  // NOLINT(bugprone-exception-escape)
  using namespace rastr::importer;
  Assimp::Importer assimp;
  const std::string version = "Assimp " + std::to_string(aiGetVersionMajor()) + "." +
                              std::to_string(aiGetVersionMinor()) + "." + std::to_string(aiGetVersionPatch());
  return serve_jobs(version, [&](Job& job) { return import_with_assimp(assimp, job); });
}

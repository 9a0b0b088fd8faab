#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rastr::testing {

template <class T>
std::string bytes_of(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

std::string data_uri(std::string_view bytes);

// Collects a glTF file's buffer, views and accessors, each numbered from 0 as it is added. The rest is given
// as JSON members, without braces.
class GltfBuilder {
 public:
  int view(std::string_view bytes, const std::string& members = "");
  int view_of_members(const std::string& members);
  int accessor(const std::string& members);
  // With a view of its own. `type` is "SCALAR", "VEC3" and so on.
  int accessor(std::string_view bytes, int component_type, const std::string& type, size_t count,
               const std::string& members = "");
  int floats(const std::string& type, const std::vector<float>& values);

  const std::string& buffer() const { return buffer_; }
  std::string glb(const std::string& members) const;
  // An empty `uri` embeds the buffer.
  std::string gltf(const std::string& members, const std::string& uri = "") const;

 private:
  std::string json(const std::string& members, const std::string& buffer_members) const;

  std::string buffer_;
  std::vector<std::string> views_;
  std::vector<std::string> accessors_;
};

}  // namespace rastr::testing

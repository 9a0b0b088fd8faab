#pragma once

#include <cstdint>
#include <memory>
#include <string>

namespace rastr {

// Something that a model's file names, such as a glTF node or a STEP instance, or a group of them. There is
// one for each place where the file uses it, so two with the same name are still two objects. But see
// max_group_repeats.
struct Part {
  std::string name;  // may be empty
  std::shared_ptr<const Part> group{};

  // The names from the outermost group down, such as "engine/crank/piston". Empty ones are left out.
  std::string path() const;
};

using PartPtr = std::shared_ptr<const Part>;

inline PartPtr make_part(std::string name, PartPtr group = nullptr) {
  return std::make_shared<const Part>(Part{std::move(name), std::move(group)});
}

// Shared nodes can repeat a long chain of groups above every piece. After this many repeats, a group that
// draws nothing itself keeps its last Part, so that memory stays in proportion to the pieces.
constexpr uint64_t max_group_repeats(uint64_t pieces) {
  return 65536 + 2 * pieces;
}

// Consecutive primitives of a mesh that belong to one part.
struct PartSpan {
  size_t end;  // it starts where the span before it ends
  PartPtr part;
  uint32_t order;  // in the file, of this part's first primitive with the mesh's material
};

}  // namespace rastr

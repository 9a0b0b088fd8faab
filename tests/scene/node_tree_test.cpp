#include "scene/node_tree.h"

#include <gtest/gtest.h>

#include <set>

namespace rastr {
namespace {

// A chain of groups above one triangle. Each of the first `forks` lists its child twice.
std::vector<Piece> pieces_of_chain(size_t groups, size_t forks) {
  NodeTree tree;
  tree.nodes.resize(groups + 1);
  for (size_t i = 0; i < groups; ++i) tree.nodes[i].children.assign(i < forks ? 2 : 1, i + 1);
  tree.nodes.back().name = "leaf";
  tree.nodes.back().mesh_count = 1;
  tree.roots = {0};
  tree.meshes.resize(1);
  Mesh triangle;
  triangle.indices = {0, 0, 0};
  const PosedMesh posed{std::make_shared<const Mesh>(triangle)};
  return place_pieces(tree, ModelPose(tree.nodes.size()), {&posed, 1});
}

size_t count_parts(const std::vector<Piece>& pieces) {
  std::set<const Part*> parts;
  for (const Piece& piece : pieces) {
    const Part* part = piece.part.get();
    while (part != nullptr && parts.insert(part).second) part = part->group.get();
  }
  return parts.size();
}

TEST(NodeTree, ASharedGroupIsAPartInEachPlace) {
  EXPECT_EQ(count_parts(pieces_of_chain(50, 1)), 1 + 2 * 50);
}

TEST(NodeTree, SharedGroupsDoNotMultiplyWithoutBound) {
  const std::vector<Piece> pieces = pieces_of_chain(200, 10);
  ASSERT_EQ(pieces.size(), 1024);
  EXPECT_LT(count_parts(pieces), 70'000);
  EXPECT_EQ(pieces[1023].name(), "leaf");
  EXPECT_NE(pieces[1022].part, pieces[1023].part);
}

}  // namespace
}  // namespace rastr

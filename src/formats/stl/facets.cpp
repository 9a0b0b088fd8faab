#include "formats/stl/facets.h"

#include "formats/pieces.h"
#include "mesh/weld.h"

namespace rastr {
namespace {

// Most repeats are near each other. Removing them first, in a table that fits the cache, leaves a fraction of
// the work for the one thread at a time that may use the whole file's table.
struct FacetPiece {
  Buffer<Vec3> corners;
  KeySet<Vec3> vertices;
  Buffer<uint32_t> indices;
  Buffer<uint32_t> numbers;  // of the vertices, in the whole file
};

}  // namespace

RawModel weld_facets(const std::vector<std::string_view>& pieces, size_t expected_triangles,
                     const ReadFacets& read) {
  RawModel raw;
  Buffer<uint32_t>& indices = raw.faces.corners;
  indices.reserve(3 * expected_triangles);
  // A closed surface has half as many vertices as triangles, and creases will add some.
  KeySet<Vec3> vertices(expected_triangles * 5 / 8);

  const auto weld_piece = [&](std::string_view bytes, FacetPiece& piece) {
    piece.corners.clear();
    read(bytes, piece.corners);
    piece.vertices.clear(piece.corners.size() + 1);
    for (Vec3& corner : piece.corners) corner = weld_key(corner);
    piece.vertices.add_all(piece.corners, piece.indices);
  };
  const auto merge_piece = [&](FacetPiece& piece) {
    vertices.add_all(piece.vertices.keys(), piece.numbers);
    const size_t first = indices.size();
    indices.resize(first + piece.indices.size());
    for (size_t i = 0; i < piece.indices.size(); ++i) indices[first + i] = piece.numbers[piece.indices[i]];
  };
  read_pieces<FacetPiece>(pieces, weld_piece, merge_piece);

  raw.vertices.positions = std::move(vertices).take_keys();
  raw.face_sizes.append(3, indices.size() / 3);
  raw.welded = true;
  return raw;
}

}  // namespace rastr

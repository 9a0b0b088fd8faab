#include "formats/stl/facets.h"

#include <array>
#include <bit>

#include "formats/text/chunks.h"
#include "mesh/key_set.h"
#include "mesh/weld.h"
#include "platform/unaligned.h"

namespace rastr {
namespace {

// Most repeats are near each other. Removing them first, with a table that fits the cache, leaves a fraction
// of the work for the one thread at a time that may use the whole file's table.
class FacetChunk {
 public:
  Buffer<Vec3> corners;
  Buffer<uint32_t> indices;
  Buffer<uint32_t> numbers;  // of the corners, in the whole file
  SlotHint table_hint;       // from this object's last merge

  // Each slot remembers only its last corner, so a few repeats stay. In return there is no branch to
  // mispredict.
  void drop_near_repeats() {
    indices.resize(corners.size());
    if (corners.empty()) return;
    Vec3* const kept = corners.data();
    uint32_t* const index = indices.data();
    const auto seen_at = [&](size_t i) {
      return Seen{load_unaligned<uint64_t>(&kept[i]), std::bit_cast<uint32_t>(kept[i].z), 0};
    };
    std::array<Seen, size_t{1} << slot_bits> table;
    table.fill(seen_at(0));
    uint32_t count = 1;
    index[0] = 0;
    for (size_t i = 1, size = corners.size(); i < size; ++i) {
      const auto [xy, z, unused] = seen_at(i);
      // Weaker than hash_bits() and quicker: a collision here only leaves a repeat.
      Seen& seen = table[(xy * 0x9e3779b97f4a7c15U + z * 0xc2b2ae3d27d4eb4fU) >> (64 - slot_bits)];
      const uint32_t is_new = ((seen.xy ^ xy) | (seen.z ^ z)) != 0 ? 1 : 0;
      const uint32_t number = seen.index ^ ((seen.index ^ count) & -is_new);
      seen.xy = xy;
      seen.z = z;
      seen.index = index[i] = number;
      // Corners up to this one are done with, so their places are free.
      kept[count] = kept[i];
      count += is_new;
    }
    corners.resize(count);
  }

 private:
  static constexpr int slot_bits = 11;
  struct Seen {
    uint64_t xy;
    uint32_t z;
    uint32_t index;
  };
};

}  // namespace

RawModel weld_facets(const std::vector<std::string_view>& chunks, size_t expected_triangles,
                     const ReadFacets& read) {
  RawModel raw;
  Buffer<uint32_t>& indices = raw.faces.corners;
  // All threads fault its pages in, or the one that merges would hold the rest up.
  indices.resize(3 * expected_triangles);
  parallel_ranges(indices.size(), huge_page / sizeof(uint32_t), [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; i += 1024) indices[i] = 0;
  });
  indices.clear();
  // A closed surface has half as many vertices as triangles, and creases will add some.
  KeySet<Vec3> vertices(expected_triangles * 5 / 8);

  const auto weld_chunk = [&](std::string_view bytes, FacetChunk& chunk) {
    chunk.corners.clear();
    read(bytes, chunk.corners);
    chunk.drop_near_repeats();
    for (Vec3& corner : chunk.corners) {
      corner = weld_key(corner);
      chunk.table_hint.prefetch(corner);
    }
  };
  const auto merge_chunk = [&](FacetChunk& chunk) {
    vertices.add_all(chunk.corners, chunk.numbers);
    chunk.table_hint = vertices.hint();
    const size_t first = indices.size();
    indices.resize(first + chunk.indices.size());
    for (size_t i = 0; i < chunk.indices.size(); ++i) indices[first + i] = chunk.numbers[chunk.indices[i]];
  };
  read_chunks<FacetChunk>(chunks, weld_chunk, merge_chunk);

  raw.vertices.positions = std::move(vertices).take_keys();
  raw.face_sizes.append(3, indices.size() / 3);
  raw.welded = true;
  return raw;
}

}  // namespace rastr

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>

#include "formats/model/vertex_colors.h"
#include "formats/obj/obj_data.h"
#include "formats/text/chunks.h"
#include "formats/text/text.h"
#include "formats/text/text_scanner.h"

namespace rastr {
namespace {

constexpr size_t obj_chunk_bytes = size_t{64} << 10;

// A negative index counts back from vertices that earlier chunks may hold. Until the merge it is stored as an
// offset from the chunk's first, around this bias, which is above every positive index.
constexpr int64_t max_plain_index = int64_t{1} << 29;
constexpr uint32_t relative_bias = uint32_t{3} << 30;

struct ObjChunk {
  ObjData data;
  size_t bytes = 0;
  bool has_relative = false;
};

// Each function returns false at anything that is not plain.
class PlainParser {
 public:
  PlainParser(std::string_view text, DVec3 origin, ObjChunk& chunk)
      : at_(text.data()), end_(at_ + text.size()), origin_(origin), chunk_(chunk), data_(chunk.data) {}

  bool parse() {
    while (true) {
      while (at_ != end_ && is_space(*at_)) ++at_;
      if (bare_triangle()) continue;
      if (uncounted_triangles_ > 0) data_.face_sizes.append(3, std::exchange(uncounted_triangles_, 0));
      if (at_ == end_) return true;
      if (!statement()) return false;
    }
  }

 private:
  [[gnu::always_inline]] bool keyword(std::string_view word) {
    const std::string_view rest(at_, end_);
    if (rest.size() < word.size() || std::memcmp(at_, word.data(), word.size()) != 0) return false;
    if (rest.size() > word.size() && !is_space(rest[word.size()])) return false;
    at_ += word.size();
    return true;
  }

  // The commonest line by far: "f", three indices of up to 7 digits, and single spaces. Unlike the other
  // functions, this moves nothing when it returns false.
  bool bare_triangle() {
    if (end_ - at_ < scan_reach || *at_ != 'f') return false;
    const char* next = at_ + 1;
    std::array<uint32_t, 3> numbers{};
#pragma GCC unroll 3
    for (uint32_t& number : numbers) {
      const Digits digits = leading_digits(next + 1);
      if (*next != ' ' || digits.value == 0 || digits.count == 8) return false;
      number = digits.value;
      next += 1 + digits.count;
    }
    if (!is_line_end(*next)) return false;
    at_ = next;
#pragma GCC unroll 3
    for (const uint32_t number : numbers) data_.faces.corners.push_back(number - 1);
    ++uncounted_triangles_;
    return true;
  }

  bool statement() {
    if (keyword("f") || keyword("fo")) return face();
    if (keyword("v")) return vertex();
    if (keyword("vt")) {
      const size_t count = numbers();
      data_.uvs.emplace_back(numbers_[0], count > 1 ? numbers_[1] : 0);
      return count >= 1;
    }
    if (keyword("vn")) {
      const size_t count = numbers();
      data_.normals.emplace_back(numbers_[0], numbers_[1], numbers_[2]);
      return count >= 3;
    }
    if (keyword("l")) return chain(data_.lines.corners, true);
    if (keyword("p")) return chain(data_.points.corners, false);
    return other_statement();
  }

  bool other_statement() {
    TextScanner scanner(std::string_view(at_, end_));
    const std::string_view word = scanner.word();
    const std::string_view text = scanner.rest_of_line();
    at_ = scanner.unread().data();
    data_.add_setting(word, text, data_.lines.corners.size() / 2, data_.points.corners.size());
    return word.empty() ||
           (is_ascii(word) && !is_geometry_keyword(word) && !word.ends_with('\\') && !text.ends_with('\\'));
  }

  // Moves to the line's next word, if it has one.
  bool has_word() {
    if (end_ - at_ > 1 && *at_ == ' ' && at_[1] > '#') return ++at_, true;
    while (at_ != end_ && is_space(*at_) && !is_line_end(*at_)) ++at_;
    return at_ != end_ && !is_line_end(*at_) && *at_ != '#';
  }

  bool ends_word(const char* next) {
    if (next == nullptr || (next != end_ && !is_space(*next))) return false;
    at_ = next;
    return true;
  }

  // Reads the rest of the line. Gives 0 if it is not all numbers.
  size_t numbers() {
    size_t count = 0;
    for (; has_word(); ++count) {
      if (count == numbers_.size() || !ends_word(scan_number(at_, end_, numbers_[count]))) return 0;
    }
    return count;
  }

  bool vertex() {
    const size_t count = numbers();
    Mesh& mesh = data_.vertices;
    if (count >= 6) {
      mesh.colors.resize(mesh.positions.size(), no_color);
      mesh.colors.emplace_back(numbers_[3], numbers_[4], numbers_[5], 1);
    }
    mesh.positions.emplace_back(DVec3(numbers_[0], numbers_[1], numbers_[2]) - origin_);
    return count >= 3;
  }

  bool index(size_t count_so_far, uint32_t& stored) {
    int64_t number = 0;
    at_ = scan_integer(at_, end_, number);
    if (at_ == nullptr || number == 0 || number > max_plain_index || number < -max_plain_index) return false;
    if (number < 0) chunk_.has_relative = true;
    stored = static_cast<uint32_t>(number > 0 ? number - 1
                                              : relative_bias + number + static_cast<int64_t>(count_so_far));
    return true;
  }

  bool slash() {
    return at_ != end_ && *at_ == '/' && (++at_, true);
  }

  bool corner(uint32_t& position, uint32_t& uv, uint32_t& normal) {
    uv = normal = no_index;
    if (!index(data_.vertices.positions.size(), position)) return false;
    if (slash()) {
      const bool lacks_uv = slash();
      if (!lacks_uv && !index(data_.uvs.size(), uv)) return false;
      if ((lacks_uv || slash()) && !index(data_.normals.size(), normal)) return false;
    }
    return ends_word(at_);
  }

  bool face() {
    uint32_t size = 0;
    for (uint32_t position = 0, uv = 0, normal = 0; has_word(); ++size) {
      if (!corner(position, uv, normal)) return false;
      data_.add_face_corner(position, uv, normal);
    }
    data_.face_sizes.append(size);
    return size >= 3;
  }

  bool chain(Buffer<uint32_t>& corners, bool in_pairs) {
    size_t size = 0;
    for (uint32_t position = 0, last = 0, uv = 0, normal = 0; has_word(); ++size, last = position) {
      if (!corner(position, uv, normal)) return false;
      if (in_pairs && size > 0) corners.push_back(last);
      if (!in_pairs || size > 0) corners.push_back(position);
    }
    return size >= (in_pairs ? 2 : 1);
  }

  const char* at_;
  const char* end_;
  DVec3 origin_;
  ObjChunk& chunk_;
  ObjData& data_;
  std::array<double, 7> numbers_{};
  size_t uncounted_triangles_ = 0;  // bare ones that face_sizes does not have yet
};

class ChunkMerger {
 public:
  explicit ChunkMerger(size_t text_bytes) : unmerged_bytes_(text_bytes) {}

  // Leaves the chunk empty, with its memory.
  void merge(ObjChunk& chunk) {
    ObjData& data = chunk.data;
    if (std::exchange(chunk.has_relative, false)) {
      for (Elements* elements : {&data.faces, &data.lines, &data.points}) {
        resolve(elements->corners, whole_.vertices.positions.size());
      }
      resolve(data.uv_indices, whole_.uvs.size());
      resolve(data.normal_indices, whole_.normals.size());
    }
    for (const Elements* elements : {&data.faces, &data.lines, &data.points}) {
      uint32_t furthest = 0;
      const uint32_t* const corners = elements->corners.data();
      const size_t count = elements->corners.size();
#pragma omp simd reduction(max : furthest)
      for (size_t i = 0; i < count; ++i) furthest = corners[i] > furthest ? corners[i] : furthest;
      if (!elements->corners.empty()) vertices_needed_ = std::max(vertices_needed_, size_t{furthest} + 1);
    }
    for (ObjSetting& setting : data.settings) {
      setting.faces += whole_.face_sizes.size();
      setting.lines += whole_.lines.corners.size() / 2;
      setting.points += whole_.points.corners.size();
      whole_.settings.push_back(std::move(setting));
    }
    data.settings.clear();
    whole_.face_sizes.append(std::exchange(data.face_sizes, {}));

    chunks_left_ = (unmerged_bytes_ + chunk.bytes - 1) / chunk.bytes;
    unmerged_bytes_ -= chunk.bytes;
    if (!data.vertices.colors.empty())
      whole_.vertices.colors.resize(whole_.vertices.positions.size(), no_color);
    if (!data.uv_indices.empty()) whole_.uv_indices.resize(whole_.faces.corners.size(), no_index);
    if (!data.normal_indices.empty()) whole_.normal_indices.resize(whole_.faces.corners.size(), no_index);
    move_to_end(data.vertices.positions, whole_.vertices.positions);
    move_to_end(data.vertices.colors, whole_.vertices.colors);
    move_to_end(data.uvs, whole_.uvs);
    move_to_end(data.normals, whole_.normals);
    move_to_end(data.faces.corners, whole_.faces.corners);
    move_to_end(data.uv_indices, whole_.uv_indices);
    move_to_end(data.normal_indices, whole_.normal_indices);
    move_to_end(data.lines.corners, whole_.lines.corners);
    move_to_end(data.points.corners, whole_.points.corners);
  }

  std::optional<ObjData> finish() && {
    if (vertices_needed_ > whole_.vertices.positions.size()) return std::nullopt;
    whole_.pad_lists();
    return std::move(whole_);
  }

 private:
  static void resolve(Buffer<uint32_t>& indices, size_t earlier) {
    for (uint32_t& index : indices) {
      if (index <= max_plain_index || index == no_index) continue;
      const int64_t resolved = static_cast<int64_t>(earlier) + index - relative_bias;
      index = resolved < 0 ? no_index : static_cast<uint32_t>(resolved);
    }
  }

  // A list that must grow makes room for the rest of the file to go on as this chunk did, as moving a list
  // touches fresh pages and unused room does not.
  template <class T>
  void move_to_end(Buffer<T>& from, Buffer<T>& to) const {
    const size_t first = to.size();
    if (first + from.size() > to.capacity()) to.reserve(first + std::max(first, from.size() * chunks_left_));
    to.resize(first + from.size());
    std::ranges::copy(from, to.begin() + static_cast<ptrdiff_t>(first));
    from.clear();
  }

  ObjData whole_;
  size_t unmerged_bytes_;
  size_t chunks_left_ = 0;
  size_t vertices_needed_ = 0;
};

}  // namespace

std::optional<ObjData> parse_plain_obj(std::string_view text, DVec3 origin) {
  // A chunk starts with the line break, so that the one before ends with a whole line.
  const auto next_line = [](std::string_view rest) -> size_t {
    return std::ranges::find_if(rest, is_line_end) - rest.begin();
  };
  std::atomic<bool> plain = true;
  ChunkMerger merger(text.size());
  read_chunks<ObjChunk>(
      split_into_chunks(text, obj_chunk_bytes, next_line),
      [&](std::string_view bytes, ObjChunk& chunk) {
        chunk.bytes = bytes.size();
        if (plain && !PlainParser(bytes, origin, chunk).parse()) plain = false;
      },
      [&](ObjChunk& chunk) {
        if (plain) merger.merge(chunk);
      });
  return plain ? std::move(merger).finish() : std::nullopt;
}

}  // namespace rastr

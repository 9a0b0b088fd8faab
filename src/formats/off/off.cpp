#include <array>
#include <optional>
#include <string>

#include "formats/files/readers.h"
#include "formats/model/raw_model.h"
#include "formats/model/vertex_colors.h"
#include "formats/text/text.h"
#include "formats/text/text_scanner.h"
#include "platform/error.h"

namespace rastr {
namespace {

// The keyword is [ST][C][N][4][n]OFF.
struct OffKeyword {
  bool uvs = false;
  bool normals = false;
  bool homogeneous = false;
  bool names_dimension = false;
  size_t size = 0;
};

std::optional<OffKeyword> find_off_keyword(std::string_view text) {
  OffKeyword keyword;
  const auto take = [&](std::string_view letters) {
    const bool found = text.substr(keyword.size).starts_with(letters);
    if (found) keyword.size += letters.size();
    return found;
  };
  keyword.uvs = take("ST");
  take("C");  // colours are told by the count of numbers, as plain OFF files have them too
  keyword.normals = take("N");
  take("C");
  keyword.homogeneous = take("4");
  keyword.names_dimension = take("n");
  if (!take("OFF") && !take("off")) return std::nullopt;
  const std::string_view after = text.substr(keyword.size, 1);
  if (!after.empty() && !is_space(after[0]) && after.find_first_of("#0123456789") != 0) return std::nullopt;
  return keyword;
}

class OffReader {
 public:
  OffReader(std::string_view text, DVec3 origin) : scanner_(text), origin_(origin) {
    scanner_.find_word();
    keyword_ = find_off_keyword(scanner_.unread()).value_or(OffKeyword());
    scanner_ = TextScanner(text, scanner_.unread().substr(keyword_.size));
  }

  RawModel read() && {
    if (equal_ignoring_case(TextScanner(scanner_).word(), "BINARY")) {
      throw Error("binary OFF is not supported; save the model as text");
    }
    if (keyword_.names_dimension && count("dimensions") != 3) scanner_.fail("only 3 dimensions can be drawn");
    const size_t vertices = count("vertices");
    const size_t faces = count("faces");
    scanner_.rest_of_line();
    raw_.vertices.positions.reserve(vertices);
    for (size_t i = 0; i < vertices; ++i) read_vertex();
    for (size_t i = 0; i < faces; ++i) read_face();

    if (!raw_.vertices.colors.empty()) raw_.vertices.colors.resize(vertices, no_color);
    if (!face_colors_.empty()) face_colors_.resize(raw_.face_sizes.size(), no_color);
    tidy_colors(raw_.vertices.colors);
    tidy_colors(face_colors_);
    apply_face_colors(raw_, face_colors_);
    return std::move(raw_);
  }

 private:
  size_t count(const std::string& what) {
    scanner_.find_word();
    const int64_t number = scanner_.integer();
    if (number < 0) scanner_.fail("the count of " + what + " is negative");
    if (static_cast<size_t>(number) > scanner_.unread().size() / 2 || number >= no_index) {
      scanner_.fail("the file is cut off: it is too short for " + std::to_string(number) + " " + what);
    }
    return static_cast<size_t>(number);
  }

  DVec3 triple() { return {scanner_.number(), scanner_.number(), scanner_.number()}; }

  std::span<const float> remaining_numbers() {
    size_t count = 0;
    while (count < numbers_.size() && scanner_.has_word())
      numbers_[count++] = static_cast<float>(scanner_.number());
    scanner_.rest_of_line();
    return std::span(numbers_).first(count);
  }

  // A single number is an index into a colour map, which the file does not hold.
  static void set_color(Buffer<Color>& colors, size_t index, std::span<const float> numbers) {
    if (numbers.size() != 3 && numbers.size() != 4) return;
    colors.resize(index, no_color);
    colors.emplace_back(numbers[0], numbers[1], numbers[2], numbers.size() == 4 ? numbers[3] : 1);
  }

  void read_vertex() {
    Mesh& mesh = raw_.vertices;
    scanner_.find_word();
    DVec3 position = triple();
    if (keyword_.homogeneous) position /= scanner_.number();
    mesh.positions.emplace_back(position - origin_);
    if (keyword_.normals) mesh.normals.emplace_back(triple());
    std::span<const float> numbers = remaining_numbers();
    if (keyword_.uvs) {
      if (numbers.size() < 2) scanner_.fail("a texture coordinate is missing");
      mesh.uvs.emplace_back(numbers[numbers.size() - 2], numbers.back());
      numbers = numbers.first(numbers.size() - 2);
    }
    set_color(mesh.colors, mesh.positions.size() - 1, numbers);
  }

  void read_face() {
    scanner_.find_word();
    const int64_t size = scanner_.integer();
    if (size < 1) scanner_.fail("a face has no corners");
    Elements& elements = size == 1 ? raw_.points : size == 2 ? raw_.lines : raw_.faces;
    for (int64_t i = 0; i < size; ++i) {
      const int64_t vertex = scanner_.integer();
      if (static_cast<size_t>(vertex) >= raw_.vertices.positions.size()) {
        scanner_.fail(vertex_out_of_range(vertex, raw_.vertices.positions.size()));
      }
      elements.corners.push_back(static_cast<uint32_t>(vertex));
    }
    const std::span<const float> color = remaining_numbers();
    if (size < 3) return;
    set_color(face_colors_, raw_.face_sizes.size(), color);
    raw_.face_sizes.append(static_cast<uint32_t>(size));
  }

  TextScanner scanner_;
  DVec3 origin_;
  OffKeyword keyword_;
  RawModel raw_;
  Buffer<Color> face_colors_;
  std::array<float, 7> numbers_{};
};

}  // namespace

bool is_off(std::string_view bytes) {
  std::string storage;
  TextScanner scanner(decode_head(bytes, storage));
  return scanner.find_word() && find_off_keyword(scanner.unread()).has_value();
}

Model read_off(const ModelFile& file, LoadContext context) {
  std::string storage;
  std::string plain;
  const std::string_view text = with_plain_spaces(decode_text(file.bytes, storage), {}, plain);
  const auto material_of = [](uint32_t /*number*/, Mesh& mesh) { return material_for_colors(mesh); };
  return build_model(read_near_origin([&](DVec3 origin) { return OffReader(text, origin).read(); }),
                     material_of, file, context);
}

}  // namespace rastr

#include "image/text/font.h"

#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_MODULE_H
#include FT_OUTLINE_H
#include FT_TRUETYPE_TABLES_H
#include FT_TRUETYPE_TAGS_H

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>
#include <string_view>

#include "platform/error.h"

// The font lies in read-only data, so its pages are not touched until text is drawn.
asm(".pushsection .rodata\n"
    ".balign 16\n"
    "rastr_font_begin: .incbin \"" RASTR_FONT_FILE
    "\"\n"
    "rastr_font_end:\n"
    ".popsection");
extern "C" [[gnu::visibility("hidden")]] const char rastr_font_begin[], rastr_font_end[];

namespace rastr {
namespace {

// No real font comes near these. They bound the memory and time that a hostile one can take.
constexpr size_t max_font_memory = size_t{256} << 20;
constexpr int max_glyph_points = 4096;
constexpr double largest_glyph = 16;  // in ems

// FreeType's allocator, with a limit: WOFF files are compressed. Each block starts with its size.
class FontMemory {
 public:
  FT_Memory handle() { return &record_; }

 private:
  static constexpr size_t header = alignof(std::max_align_t);

  static void* allocate(FT_Memory memory, long size) {
    size_t& used = static_cast<FontMemory*>(memory->user)->used_;
    const auto bytes = static_cast<size_t>(size);
    if (bytes > max_font_memory - used) return nullptr;
    auto* block = static_cast<char*>(std::malloc(header + bytes));
    if (block == nullptr) return nullptr;
    std::memcpy(block, &bytes, sizeof bytes);
    used += bytes;
    return block + header;
  }
  static void release(FT_Memory memory, void* data) {
    char* block = static_cast<char*>(data) - header;
    size_t bytes = 0;
    std::memcpy(&bytes, block, sizeof bytes);
    static_cast<FontMemory*>(memory->user)->used_ -= bytes;
    std::free(block);
  }
  static void* reallocate(FT_Memory memory, long old_size, long size, void* old_data) {
    void* data = allocate(memory, size);
    if (data == nullptr || old_data == nullptr) return data;
    std::memcpy(data, old_data, std::min(old_size, size));
    release(memory, old_data);
    return data;
  }

  FT_MemoryRec_ record_{this, allocate, release, reallocate};
  size_t used_ = 0;
};

// Untrusted files must not reach FreeType's readers of older formats.
bool has_font_signature(std::string_view bytes) {
  constexpr std::array<std::string_view, 6> signatures{
      std::string_view("\0\1\0\0", 4), "true", "OTTO", "ttcf", "wOFF", "wOF2"};
  return std::find(signatures.begin(), signatures.end(), bytes.substr(0, 4)) != signatures.end();
}

// Collects an outline from FreeType's callbacks, which must not throw: `curves` has room for all of it.
struct Pen {
  std::vector<Glyph::Curve>& curves;
  double units;  // to an em
  DVec2 at{};

  DVec2 point(const FT_Vector* vector) const { return DVec2(vector->x, vector->y) / units; }
  int add(DVec2 first, DVec2 second, DVec2 to, bool straight) {
    if (curves.size() == curves.capacity()) return 1;
    curves.push_back({at, first, second, to, straight});
    at = to;
    return 0;
  }

  static int move_to(const FT_Vector* to, void* user) {
    Pen& pen = *static_cast<Pen*>(user);
    pen.at = pen.point(to);
    return 0;
  }
  static int line_to(const FT_Vector* to, void* user) {
    Pen& pen = *static_cast<Pen*>(user);
    return pen.add(pen.at, pen.point(to), pen.point(to), true);
  }
  static int conic_to(const FT_Vector* control, const FT_Vector* to, void* user) {
    Pen& pen = *static_cast<Pen*>(user);
    const DVec2 twice = 2.0 * pen.point(control);
    return pen.add((pen.at + twice) / 3.0, (pen.point(to) + twice) / 3.0, pen.point(to), false);
  }
  static int cubic_to(const FT_Vector* first, const FT_Vector* second, const FT_Vector* to, void* user) {
    Pen& pen = *static_cast<Pen*>(user);
    return pen.add(pen.point(first), pen.point(second), pen.point(to), false);
  }
};

Glyph load_glyph(FT_Face face, char32_t code) {
  const auto fail = [&] {
    std::array<char, 16> name{};
    std::snprintf(name.data(), name.size(), "U+%04X", static_cast<unsigned>(code));
    return Error(std::string("the font's glyph for ") + name.data() + " is damaged");
  };
  Glyph glyph;
  glyph.index = FT_Get_Char_Index(face, code);
  // With both of these, not even a font that FreeType calls tricky has its bytecode run.
  constexpr int unhinted = FT_LOAD_NO_HINTING | FT_LOAD_NO_AUTOHINT;
  if (FT_Load_Glyph(face, glyph.index, FT_LOAD_NO_SCALE | FT_LOAD_NO_BITMAP | unhinted) != 0) throw fail();
  FT_Outline& outline = face->glyph->outline;
  if (face->glyph->format != FT_GLYPH_FORMAT_OUTLINE || outline.n_points > max_glyph_points) throw fail();
  const double units = face->units_per_EM;
  const auto too_large = [&](FT_Pos value) {
    return std::abs(static_cast<double>(value)) > largest_glyph * units;
  };
  const FT_Pos advance = face->glyph->metrics.horiAdvance;
  if (advance < 0 || too_large(advance)) throw fail();
  for (int i = 0; i < outline.n_points; ++i) {
    if (too_large(outline.points[i].x) || too_large(outline.points[i].y)) throw fail();
  }
  glyph.advance = static_cast<double>(advance) / units;
  glyph.outline.reserve(static_cast<size_t>(outline.n_points) + outline.n_contours);
  // Doubled coordinates keep the midpoints between TrueType's control points whole.
  Pen pen{glyph.outline, 2 * units};
  const FT_Outline_Funcs callbacks{Pen::move_to, Pen::line_to, Pen::conic_to, Pen::cubic_to, 1, 0};
  if (FT_Outline_Decompose(&outline, &callbacks, &pen) != 0) throw fail();
  return glyph;
}

}  // namespace

struct Font::Face {
  explicit Face(std::string_view bytes) {
    if (!has_font_signature(bytes)) throw Error("not a TrueType, OpenType or WOFF font");
    // Unlike FT_Init_FreeType, this takes no settings from the environment.
    FT_Library created = nullptr;
    if (FT_New_Library(memory.handle(), &created) != 0) throw std::bad_alloc();
    library.reset(created);
    FT_Add_Default_Modules(created);
    if (FT_New_Memory_Face(created, reinterpret_cast<const FT_Byte*>(bytes.data()),
                           static_cast<FT_Long>(bytes.size()), 0, &face) != 0)
      throw Error("the font is damaged or cut short");
    if (!FT_IS_SCALABLE(face) || face->units_per_EM == 0) throw Error("the font has no outlines");
    if (FT_Select_Charmap(face, FT_ENCODING_UNICODE) != 0)
      throw Error("the font has no Unicode character map");
    // Some builds of FreeType would kern by the GPOS table when this one is absent, and others would not.
    FT_ULong length = 0;
    kerns = FT_Load_Sfnt_Table(face, TTAG_kern, 0, nullptr, &length) == 0;
  }

  FontMemory memory;
  std::unique_ptr<FT_LibraryRec_, FT_Error (*)(FT_Library)> library{nullptr, FT_Done_Library};
  FT_Face face = nullptr;  // the library owns it
  bool kerns = false;
  std::mutex mutex;
  std::map<char32_t, Glyph> glyphs;
};

Font::Font() {
  const auto size =
      reinterpret_cast<uintptr_t>(rastr_font_end) - reinterpret_cast<uintptr_t>(rastr_font_begin);
  face_ = std::make_unique<Face>(std::string_view(rastr_font_begin, size));
}

Font::Font(std::string bytes) : bytes_(std::move(bytes)), face_(std::make_unique<Face>(bytes_)) {}

Font::~Font() = default;

const Font& Font::built_in() {
  static const Font font;
  return font;
}

const Glyph& Font::glyph(char32_t code) const {
  const std::lock_guard lock(face_->mutex);
  auto found = face_->glyphs.find(code);
  if (found == face_->glyphs.end()) found = face_->glyphs.emplace(code, load_glyph(face_->face, code)).first;
  return found->second;
}

double Font::kerning(const Glyph& left, const Glyph& right) const {
  const std::lock_guard lock(face_->mutex);
  FT_Vector shift{};
  if (!face_->kerns || FT_Get_Kerning(face_->face, left.index, right.index, FT_KERNING_UNSCALED, &shift) != 0)
    return 0;
  return std::clamp(static_cast<double>(shift.x) / face_->face->units_per_EM, -left.advance, largest_glyph);
}

}  // namespace rastr

#include "formats/import/catalog.h"

#include <algorithm>

#include "formats/text/text.h"
#include "platform/strings.h"

namespace rastr::import {
namespace {

using Head = std::string_view;
using namespace std::string_view_literals;

bool holds(Head head, std::string_view text) {
  return head.find(text) != Head::npos;
}

bool is_xml_with(Head head, std::string_view tag) {
  return after_space(head).starts_with('<') && holds(head, tag);
}

// STEP and IFC share the syntax of ISO 10303-21, and name their schema in the header.
bool is_part_21(Head head) {
  const Head start = after_space(head);
  return start.starts_with("ISO-10303-21") || (start.starts_with("/*") && holds(head, "ISO-10303-21;"));
}

bool is_ifc(Head head) {
  const size_t schema = head.find("FILE_SCHEMA");
  return is_part_21(head) && schema != Head::npos && holds(head.substr(schema, 40), "'IFC");
}

// Column 73 holds the section's letter, and the line's number follows.
bool is_iges(Head head) {
  return head.size() >= 80 && (head[72] == 'S' || head[72] == 'G') && head[79] == '1' &&
         head.substr(73, 6).find_first_not_of(" 0") == Head::npos;
}

bool is_brep(Head head) {
  const Head start = after_space(head);
  return start.starts_with("DBRep_DrawableShape") || start.starts_with("CASCADE Topology V") ||
         start.starts_with("Open CASCADE Topology V");
}

bool is_fbx(Head head) {
  return head.starts_with("Kaydara FBX Binary") || after_space(head).starts_with("; FBX") ||
         holds(head, "FBXHeaderExtension:");
}

// The main chunk, then a version, editor or keyframer chunk.
bool is_3ds(Head head) {
  if (head.size() < 16 || !(head.starts_with("MM") || head.starts_with("\x3d\xc2"))) return false;
  const Head first = head.substr(6, 2);
  return first == "\x02\0"sv || first == "==" || first == "\0\xb0"sv;
}

// Group codes and values take a line each. 999 is a comment.
bool is_dxf(Head head) {
  if (head.starts_with("AutoCAD Binary DXF")) return true;
  const Head start = after_space(head);
  if (start.starts_with("999")) return holds(head, "\nSECTION");
  return start.starts_with('0') && after_space(start.substr(1)).starts_with("SECTION");
}

bool is_lightwave(Head head) {
  return head.size() > 12 && head.starts_with("FORM") &&
         (head.substr(8, 3) == "LWO" || head.substr(8, 4) == "LXOB");
}

bool is_mdl(Head head) {
  return std::ranges::any_of(std::array{"IDPO", "IDST", "MDL2", "MDL3", "MDL4", "MDL5", "MDL7"},
                             [&](const char* magic) { return head.starts_with(magic); });
}

bool is_smd(Head head) {
  return holds(head, "version 1") && holds(head, "\nnodes");
}

constexpr const Importer* occt = &occt_importer;
constexpr const Importer* assimp = &assimp_importer;

// Signatures are tried in this order.
// clang-format off
constexpr auto imported = std::to_array<ImportedFormat>({
    {"ifc", "IFC", assimp, {".ifc", ".ifczip"}, is_ifc},
    {"step", "STEP", occt, {".step", ".stp", ".stpz", ".p21"}, [](Head h) { return is_part_21(h) && !is_ifc(h); }},
    {"iges", "IGES", occt, {".iges", ".igs"}, is_iges},
    {"brep", "BREP", occt, {".brep", ".brp"}, is_brep},
    {"fbx", "FBX", assimp, {".fbx"}, is_fbx},
    {"collada", "COLLADA", assimp, {".dae", ".zae"}, [](Head h) { return is_xml_with(h, "<COLLADA"); }},
    {"3ds", "3DS", assimp, {".3ds"}, is_3ds},
    {"dxf", "DXF", assimp, {".dxf"}, is_dxf},
    {"lwo", "LightWave object", assimp, {".lwo", ".lxo"}, is_lightwave},
    {"lws", "LightWave scene", assimp, {".lws"}, [](Head h) { return h.starts_with("LWSC"); }},
    {"x", "DirectX", assimp, {".x"}, [](Head h) { return h.starts_with("xof 0"); }, true},
    {"ac3d", "AC3D", assimp, {".ac", ".ac3d"}, [](Head h) { return h.starts_with("AC3D"); }, true},
    {"ase", "3ds Max ASE", assimp, {".ase"}, [](Head h) { return holds(h, "*3DSMAX_ASCIIEXPORT"); }, true},
    {"ms3d", "MilkShape 3D", assimp, {".ms3d"}, [](Head h) { return h.starts_with("MS3D000000"); }},
    {"b3d", "Blitz3D", assimp, {".b3d"}, [](Head h) { return h.starts_with("BB3D"); }},
    {"md2", "Quake II MD2", assimp, {".md2"}, [](Head h) { return h.starts_with("IDP2"); }},
    {"md3", "Quake III MD3", assimp, {".md3"}, [](Head h) { return h.starts_with("IDP3"); }},
    {"md5", "Doom 3 MD5", assimp, {".md5mesh"}, [](Head h) { return h.starts_with("MD5Version"); }},
    {"mdl", "Quake and Half-Life MDL", assimp, {".mdl"}, is_mdl, true},
    {"smd", "Valve SMD", assimp, {".smd"}, is_smd, true},
    {"iqm", "Inter-Quake Model", assimp, {".iqm"}, [](Head h) { return h.starts_with("INTERQUAKEMODEL"); }},
    {"pmx", "MikuMikuDance PMX", assimp, {".pmx"}, [](Head h) { return h.starts_with("PMX "); }},
    {"cob", "trueSpace", assimp, {".cob"}, [](Head h) { return h.starts_with("Caligari "); }, true},
    {"sib", "Silo", assimp, {".sib"}, [](Head h) { return h.starts_with("HEAD\4\0\0\0"sv); }, true},
    {"xgl", "XGL", assimp, {".xgl"}, [](Head h) { return is_xml_with(h, "<WORLD"); }},
});

// Extensions that other kinds of file share, such as .raw and .xml, are left out.
constexpr auto unread = std::to_array<std::pair<std::string_view, std::string_view>>({
    {".3dm", "Rhino"}, {".3dxml", "3DXML"}, {".abc", "Alembic"}, {".blend", "Blender"}, {".c4d", "Cinema 4D"},
    {".catpart", "CATIA"}, {".catproduct", "CATIA"}, {".drc", "Draco"}, {".dwg", "DWG"}, {".e57", "E57"},
    {".f3d", "Fusion 360"}, {".fcstd", "FreeCAD"}, {".iam", "Inventor"}, {".ipt", "Inventor"},
    {".irrmesh", "Irrlicht"}, {".jt", "JT"}, {".las", "LAS"}, {".laz", "LAS"}, {".m3d", "Model 3D"},
    {".max", "3ds Max"}, {".nff", "NFF"}, {".ogex", "OpenGEX"}, {".pcd", "PCD"}, {".scad", "OpenSCAD"}, {".skp", "SketchUp"},
    {".sldasm", "SolidWorks"}, {".sldprt", "SolidWorks"}, {".splat", "Gaussian splat"}, {".spz", "Gaussian splat"},
    {".usd", "USD"}, {".usda", "USD"}, {".usdc", "USD"}, {".usdz", "USD"}, {".vox", "MagicaVoxel"},
    {".vtk", "VTK"}, {".vtp", "VTK"}, {".x3db", "binary X3D"}, {".x_b", "Parasolid"}, {".x_t", "Parasolid"},
    {".ztl", "ZBrush"},
});

constexpr auto unread_signatures = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"#usda ", "USD"}, {"PXR-USDC", "USD"}, {"BLENDER", "Blender"}, {"Ogawa", "Alembic"}, {"DRACO", "Draco"},
    {"3D Geometry File Format", "Rhino"}, {"ASTM-E57", "E57"}, {"LASF", "LAS"}, {"VOX ", "MagicaVoxel"},
    {"# vtk DataFile", "VTK"}, {"# .PCD", "PCD"}, {"AC10", "DWG"},
});
// clang-format on

template <class Test>
const ImportedFormat* first_format(const Test& test) {
  const auto* found = std::ranges::find_if(imported, test);
  return found == imported.end() ? nullptr : found;
}

}  // namespace

std::span<const ImportedFormat> imported_formats() {
  return imported;
}

const ImportedFormat* format_with_extension(std::string_view extension) {
  return first_format([&](const ImportedFormat& format) {
    return !extension.empty() && std::ranges::count(format.extensions, extension) > 0;
  });
}

bool has_signature_of(const ImportedFormat& format, std::string_view bytes) {
  constexpr size_t head_bytes = 4096;
  std::string storage;
  // A binary file may look like UTF-16.
  const Head head = bytes.substr(0, head_bytes);
  return format.has_signature(head) || format.has_signature(decode_text(head, storage));
}

const ImportedFormat* format_with_signature(std::string_view bytes) {
  return first_format([&](const ImportedFormat& format) { return has_signature_of(format, bytes); });
}

bool is_package_extension(std::string_view extension) {
  return extension == ".zae" || extension == ".stpz" || extension == ".amf" || extension == ".ifczip";
}

std::string_view unread_format_with_extension(std::string_view extension) {
  for (const auto& [known, title] : unread) {
    if (known == extension) return title;
  }
  return {};
}

std::string_view unread_format_with_signature(std::string_view bytes) {
  for (const auto& [signature, title] : unread_signatures) {
    if (bytes.starts_with(signature)) return title;
  }
  return {};
}

// Either entity's first attribute is the name, by the CAx-IF's recommended practices for external references.
std::vector<std::string> step_part_files(std::string_view bytes) {
  std::vector<std::string> names;
  for (const std::string_view entity : {"DOCUMENT_FILE", "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT"}) {
    for (size_t at = bytes.find(entity); at != Head::npos; at = bytes.find(entity, at + 1)) {
      constexpr size_t longest = 1024;
      const Head rest = bytes.substr(at + entity.size(), longest);
      const size_t open = rest.find_first_not_of("( \t\r\n");
      if (open == Head::npos || rest[open] != '\'') continue;
      std::string name(rest.substr(open + 1, rest.find('\'', open + 1) - open - 1));
      std::erase_if(name, [](char letter) { return letter == '\r' || letter == '\n'; });
      if (!name.empty()) names.push_back(replace_all(name, "\\", "/"));
    }
  }
  return names;
}

}  // namespace rastr::import

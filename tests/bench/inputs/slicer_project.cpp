#include "bench/inputs/slicer_project.h"

#include <array>
#include <cstdio>
#include <filesystem>
#include <map>

#include "bench/inputs/cache.h"
#include "bench/inputs/large_stl.h"
#include "bench/inputs/model_library.h"
#include "bench/process.h"
#include "platform/output_file.h"
#include "support/loading.h"
#include "support/paths.h"

namespace rastr::bench {
namespace {

const std::string xml_declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

constexpr const char* content_types =
    R"(<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
 <Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
 <Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
)";

constexpr const char* relationships =
    R"(<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
 <Relationship Target="/3D/3dmodel.model" Id="rel-1" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
)";

constexpr const char* model_start = R"(<model unit="millimeter" xml:lang="en-US"
 xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06">
 <metadata name="slic3rpe:Version3mf">1</metadata>
 <resources>
)";

constexpr const char* model_end = R"( </resources>
 <build>
  <item objectid="1" transform="1 0 0 0 1 0 0 0 1 90 105 30" printable="1"/>
  <item objectid="2" transform="1 0 0 0 0 1 0 -1 0 160 105 30" printable="1"/>
 </build>
</model>
)";

template <class... Values>
void append_line(std::string& text, const char* format, Values... values) {
  std::array<char, 160> line{};
  text.append(line.data(), std::snprintf(line.data(), line.size(), format, values...));
}

// As a slicer takes in an STL file: equal vertices are joined, and numbered as they are first used. The
// object is made 60 mm long.
void append_object(std::string& xml, int id, const Mesh& mesh) {
  const DVec3 size = mesh.bounds.size();
  const double scale = 60 / std::max({size.x, size.y, size.z});
  std::map<std::array<float, 3>, size_t> numbers;
  std::string triangles;
  append_line(xml, "  <object id=\"%d\" type=\"model\">\n   <mesh>\n    <vertices>\n", id);
  for (size_t first = 0; first < mesh.indices.size(); first += 3) {
    std::array<size_t, 3> corners{};
    for (size_t k = 0; k < 3; ++k) {
      const Vec3 at((DVec3(mesh.positions[mesh.indices[first + k]]) - mesh.bounds.center()) * scale);
      const auto [found, is_new] = numbers.try_emplace({at.x, at.y, at.z}, numbers.size());
      if (is_new) append_line(xml, "     <vertex x=\"%.9g\" y=\"%.9g\" z=\"%.9g\"/>\n", at.x, at.y, at.z);
      corners[k] = found->second;
    }
    append_line(triangles, "     <triangle v1=\"%zu\" v2=\"%zu\" v3=\"%zu\"/>\n", corners[0], corners[1],
                corners[2]);
  }
  xml += "    </vertices>\n    <triangles>\n" + triangles + "    </triangles>\n   </mesh>\n  </object>\n";
}

void append_settings(std::string& xml, int id, const Mesh& mesh) {
  append_line(xml, " <object id=\"%d\" instances_count=\"1\">\n  <volume firstid=\"0\" lastid=\"%zu\">\n", id,
              mesh.primitive_count() - 1);
  xml += "   <metadata type=\"volume\" key=\"volume_type\" value=\"ModelPart\"/>\n  </volume>\n </object>\n";
}

void write_slicer_project(const std::string& path) {
  const std::string folder = work_path("plate");
  make_folders(folder);
  testing::Loading context;
  const auto mesh_of = [&](const std::string& model) {
    return testing::model_at(model, 180, context)->pieces[0].mesh;
  };
  const std::string coarse = work_path("asteroid.stl");
  const std::string fine = work_path("fine-asteroid.stl");
  convert_model("/usr/share/glmark2/models/asteroid-high.3ds", coarse);
  write_subdivided_stl(*mesh_of(coarse), 2, fine);

  std::string model = model_start;
  std::string settings = "<config>\n";
  int id = 0;
  for (const auto& mesh : {mesh_of(fine), mesh_of(testing::bunny_path)}) {
    append_object(model, ++id, *mesh);
    append_settings(settings, id, *mesh);
  }
  const auto write_part = [&](const std::string& name, const std::string& xml) {
    write_file_and_folders(folder + "/" + name, xml_declaration + xml);
  };
  write_part("[Content_Types].xml", content_types);
  write_part("_rels/.rels", relationships);
  write_part(slicer_model_part, model + model_end);
  write_part("Metadata/Slic3r_PE_model.config", settings + "</config>\n");
  run({"env", "--chdir=" + folder, "zip", "--recurse-paths", "--no-dir-entries", path, "."});
  std::filesystem::remove_all(folder);
}

}  // namespace

std::string slicer_project() {
  return cached_input("plate.3mf", write_slicer_project);
}

}  // namespace rastr::bench

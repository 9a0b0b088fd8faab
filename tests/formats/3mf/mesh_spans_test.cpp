// Holds the fast path for spans of vertices and triangles to what expat makes of the same text.

#include <random>
#include <sstream>

#include "formats/3mf/model_part.h"
#include "platform/error.h"
#include "support/loaded_model.h"
#include "support/threads.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

using ::testing::EndsWith;
using ::testing::HasSubstr;
using threemf::MeshSpan;
using threemf::XmlVisitor;

struct PartReading {
  std::string content;  // all that was read, or the error
  bool failed = false;
  size_t fast_elements = 0;
};

std::string content_of(const threemf::ModelPart& part) {
  std::ostringstream text;
  text << std::hexfloat;
  for (const auto& [id, object] : part.objects) {
    text << "object " << id << ", dialect " << static_cast<int>(object.paint_dialect) << '\n';
    for (const DVec3 vertex : object.vertices) text << vertex.x << ' ' << vertex.y << ' ' << vertex.z << '\n';
    for (const uint32_t corner : object.corners) text << corner << ' ';
    for (const auto& [group, indices] : object.properties)
      text << '\n' << group << ':' << indices[0] << ',' << indices[1] << ',' << indices[2];
    for (const auto [start, size] : object.paint_spans)
      text << "\n[" << object.paint_codes.substr(start, size) << ']';
  }
  return text.str();
}

PartReading read_part(const std::string& xml, bool takes_spans, size_t chunk_bytes,
                      const Limits& limits = {}) {
  const std::string bytes = zip_of({{"a.model", xml}}, false);
  DecompressionBudget budget(limits.decompressed_bytes, bytes.size());
  const threemf::Package package(bytes, budget);
  PartReading reading;
  const auto adjust = [&](XmlVisitor& visitor) {
    visitor.chunk_bytes = chunk_bytes;
    visitor.take_span = [&, take = visitor.take_span](const MeshSpan& span) {
      const bool taken = take(span);
      if (taken) reading.fast_elements += span.vertices.size() + span.corners.size() / 3;
      return taken;
    };
    if (!takes_spans) visitor.take_span = nullptr;
  };
  try {
    reading.content = content_of(read_model_part(package, *package.find("a.model"), limits, adjust));
  } catch (const Error& error) {
    reading.content = error.what();
    reading.failed = true;
  }
  return reading;
}

using Choices = std::initializer_list<const char*>;

// Writes model parts that are mostly plain. About one choice in `rarity` is an odd one, legal or not.
class PartWriter {
 public:
  PartWriter(unsigned seed, unsigned rarity) : random_(seed), rarity_(rarity) {
    line_end_ = pick({"\n  ", "\n  ", "\r\n\t", "\r", ""});
  }

  std::string part() {
    std::string xml = usually("", {R"(<?xml version="1.0" encoding="ISO-8859-1"?>)", "\xEF\xBB\xBF"});
    xml += R"(<model xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:f="urn:other" )";
    xml += pick(
        {R"(xmlns:slic3rpe="http://schemas.slic3r.org/3mf/2017/06")", R"(xmlns:slic3rpe="urn:other")", ""});
    xml += "><resources>";
    for (const char* id : {"1", "2"}) {
      xml += std::string("<object id='") + id + "' " + pick({"", "pid='3' pindex='4'"}) + "><mesh><vertices>";
      xml += list([&] { return vertex(); }) + "</vertices><triangles>";
      xml += list([&] { return triangle(); }) + "</triangles></mesh></object>";
      if (random_() % 4 == 0) xml += list([&] { return vertex(); });
    }
    xml += "</resources>" + line_end_ + pick({"", "", "", "<build><item/></build>"}) + "</model>";
    while (random_() % 8 == 0) damage(xml);
    return xml;
  }

 private:
  std::string pick(Choices choices) { return choices.begin()[random_() % choices.size()]; }
  bool is_odd() { return random_() % rarity_ == 0; }
  std::string usually(const std::string& plain, Choices odd) { return is_odd() ? pick(odd) : plain; }

  std::string digits(size_t most) {
    std::string text;
    for (size_t count = 1 + random_() % most; count > 0; --count)
      text += static_cast<char>('0' + random_() % 10);
    return text;
  }

  std::string number() {
    std::string text = pick({"", "-"});
    text += digits(random_() % 8 == 0 ? 10 : 2);
    if (random_() % 4 != 0) text += "." + digits(random_() % 8 == 0 ? 20 : 10);
    if (random_() % 16 == 0) text += pick({"e-5", "E+002", "e400"});
    return usually(
        text, {"+1", " 2 ", "1,5", ".5", "5.", "-0", "-.5", "&#49;", "nan", "-inf", "+-1", "1e", "", "0x1"});
  }

  std::string index() {
    return usually(std::to_string(random_() % 8),
                   {"+1", " 2", "00000003", "000000004", "0000000000005", "&#50;", "-1", "", "1.0", "99",
                    "4294967295", "4294967296"});
  }

  std::string paint() {
    return usually(digits(12),
                   {"", "4\n8", "4\t", "&#52;", "&amp;", "&bad;", "a>b", "a<b", "\xC3\xA9", "\xE9", "'"});
  }

  std::string element(const std::string& plain_name,
                      std::vector<std::pair<std::string, std::string>> attributes) {
    if (random_() % 8 == 0) std::ranges::shuffle(attributes, random_);
    if (is_odd()) attributes.pop_back();
    if (is_odd()) attributes.push_back(attributes[random_() % attributes.size()]);
    if (is_odd()) {
      attributes.emplace_back(
          pick({"xmlns", "xmlns:slic3rpe", "f:p1", "m:p1", "m:paint_color", "f:paint_color",
                "mmu_segmentation", "m:x", "v4", "v11", "vendor", "1a", "a-b.c_d"}),
          "7");
    }
    const std::string name = usually("", {"f:", "m:"}) + plain_name + usually("", {"s", "ref"});
    std::string text = "<" + name;
    for (const auto& [key, value] : attributes) {
      const std::string quote = random_() % 8 == 0 ? "'" : "\"";
      text += usually(" ", {"  ", "\n", "\r\n ", "\t", "\r", ""}) + key;
      text += usually("=", {" =", "= ", "\n=\n"});
      text.append(quote).append(value).append(usually(quote, {"'", "\""}));
    }
    return text + (random_() % 16 == 0 ? "></" + name + ">" : usually("/>", {" />", "\n/>", "/ >", ">"}));
  }

  std::string vertex() { return element("vertex", {{"x", number()}, {"y", number()}, {"z", number()}}); }

  std::string triangle() {
    std::vector<std::pair<std::string, std::string>> attributes{
        {"v1", index()}, {"v2", index()}, {"v3", index()}};
    for (const char* key : {"pid", "p1", "p2", "p3"}) {
      if (random_() % 6 == 0) attributes.emplace_back(key, index());
    }
    for (const char* key :
         {"paint_color", "slic3rpe:mmu_segmentation", "paint_seam", "slic3rpe:custom_seam"}) {
      if (random_() % 12 == 0) attributes.emplace_back(key, paint());
    }
    return element("triangle", std::move(attributes));
  }

  // Plain spans also lie where they do not count, or count differently.
  template <class Item>
  std::string list(const Item& item, int depth = 0) {
    static const std::vector<std::pair<const char*, const char*>> wrappers = {
        {"<!--", "-->"},
        {"<![CDATA[", "]]>"},
        {"<?note ", "?>"},
        {"<f:data>", "</f:data>"},
        {"<g>", "</g>"},
        {"<g xmlns='urn:other'>", "</g>"},
        {"<g xmlns:slic3rpe='urn:x'>", "</g>"},
        {"<resources>", "</resources>"},
        {"text &lt; ", "]]"}};
    std::string text;
    for (size_t count = depth == 0 ? 12 + random_() % 12 : random_() % 5; count > 0; --count) {
      text += line_end_ + item();
      if (depth > 1 || random_() % 24 != 0) continue;
      const auto [open, close] = wrappers[random_() % wrappers.size()];
      text += open + list(item, depth + 1) + close;
    }
    return text;
  }

  void damage(std::string& xml) {
    const size_t at = random_() % xml.size();
    if (random_() % 4 == 0) return xml.resize(at + 1);
    constexpr char marks[] = "<>/\"'=&;!-: \n\r0.\xFF";  // and a NUL
    xml.replace(at, random_() % 2, 1, marks[random_() % sizeof marks]);
  }

  std::mt19937 random_;
  unsigned rarity_;
  std::string line_end_;
};

TEST(MeshSpans, GiveWhatExpatGives) {
  constexpr unsigned cases = 1200;
  size_t failures = 0;
  size_t fast_elements = 0;
  for (unsigned seed = 0; seed < cases; ++seed) {
    const std::string xml = PartWriter(seed, std::array{200, 1000, 5000}[seed % 3]).part();
    Limits limits;
    if (seed % 16 == 0) limits.triangles.max = seed / 16 % 40;
    if (seed % 64 == 1) limits.nesting.max = 5 + seed / 64 % 3;
    const PartReading expected = read_part(xml, false, xml.size() + 1, limits);
    const ThreadCount threads(seed % 50 == 0 ? 3 : 1);
    for (const size_t chunk_bytes : {size_t{20 + seed % 700}, size_t{1} << 16}) {
      const PartReading actual = read_part(xml, true, chunk_bytes, limits);
      ASSERT_EQ(actual.content, expected.content) << "seed " << seed << ", chunks of " << chunk_bytes << "\n"
                                                  << xml;
      fast_elements += actual.fast_elements;
    }
    failures += expected.failed ? 1 : 0;
  }
  // The cases reach both outcomes, and the fast path.
  EXPECT_GT(failures, cases / 5);
  EXPECT_LT(failures, cases * 4 / 5);
  EXPECT_GT(fast_elements, cases * 40);
}

std::string repeated(const std::string& text, size_t count) {
  std::string all;
  while (count-- > 0) all += text;
  return all;
}

std::string mesh_part(const std::string& vertices, const std::string& triangles) {
  return model_part_xml("<object id=\"1\"><mesh><vertices>" + vertices + "</vertices><triangles>" +
                            triangles + "</triangles></mesh></object>",
                        "");
}

TEST(MeshSpans, CoverWhatSlicersAndLibrariesWrite) {
  const std::string vertices = repeated("\n <vertex x=\"-3.84496331\" y=\"1.5e-07\" z=\"0\" />", 100);
  for (const std::string rest :
       {"", " ", R"( paint_color="0C")",
        R"( paint_supports="4" paint_seam="8" paint_color="1C" face_property="1")",
        R"( paint_fuzzy_skin="4")", R"( slic3rpe:custom_supports="4" slic3rpe:mmu_segmentation="00803")",
        R"( pid="2" p1="0" p2="1" p3="2")"}) {
    const std::string triangles = repeated("\r\n\t<triangle v1=\"0\" v2=\"1\" v3=\"99\"" + rest + "/>", 100);
    EXPECT_EQ(read_part(mesh_part(vertices, triangles), true, 1 << 16).fast_elements, 198) << rest;
  }
}

TEST(MeshSpans, CountTheLinesBeforeAnError) {
  const std::string vertices = repeated("<vertex x='0' y='0'\rz='0'/>\r\n", 5000);
  const std::string triangles = repeated("<triangle v1='0' v2='1' v3='2'/>\n", 5000);
  const std::string xml = mesh_part(vertices, triangles + "<triangle v1='0' v2='1' v3='5000'/>" + triangles);
  const size_t first_line = 1 + std::ranges::count(xml.substr(0, xml.find("<vertex ")), '\n');
  EXPECT_THAT(model_error("a.3mf", package_of(xml)),
              EndsWith("3D/root.model:" + std::to_string(first_line + 15000) +
                       ": vertex 5000 is out of range: the mesh has 5000"));
}

TEST(MeshSpans, DamageIsNotReportedAsBadXml) {
  std::string bytes = package_of(mesh_part(repeated("<vertex x='0' y='0' z='0'/>", 20000), ""), {}, false);
  bytes[bytes.find("<vertex ") + 1] = '<';
  EXPECT_THAT(model_error("a.3mf", bytes), HasSubstr("3D/root.model: the zip entry fails its checksum"));
}

}  // namespace
}  // namespace rastr::testing

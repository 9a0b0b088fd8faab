#include "scene/census.h"
#include "support/loaded_model.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

using ::testing::HasSubstr;

// An object with a vertex at the origin and at 1, 2 and 3 along the axes.
std::string amf_with(const std::string& volumes, const std::string& after = "") {
  std::string text =
      R"(<?xml version="1.0"?><amf unit="inch"><object id="1"><metadata type="name">wedge</metadata><mesh><vertices>)";
  for (const char* place : {"<x>0</x>", "<x>1</x>", "<y> 2 </y>", "<z>3</z>"})
    text += "<vertex><coordinates>" + std::string(place) + "</coordinates></vertex>";
  return text + "</vertices>" + volumes + "</mesh></object>" + after + "</amf>";
}

constexpr const char* flat_volume = "<volume><triangle><v1>0</v1><v2>1</v2><v3>2</v3></triangle></volume>";

TEST(Amf, ReadsEveryVolumeWithItsColour) {
  const std::string triangle = "<triangle><v1>0</v1><v2>1</v2><v3>3</v3></triangle></volume>";
  const std::string text =
      amf_with(R"(<volume materialid="7">)" + triangle + R"(<volume materialid="7"><color><r>1</r></color>)" +
                   triangle + R"(<volume><metadata type="slic3r.modifier">1</metadata>)" + triangle,
               R"(<material id="7"><color><r>0</r><g>0.5</g><b>1</b></color></material>)");
  for (const std::string& bytes : {text, zip_of({{"inner.amf", text}})}) {
    const LoadedModel wedge("a.amf", bytes);
    ASSERT_EQ(wedge.model.pieces.size(), 2);
    EXPECT_EQ(wedge.material(0).color, Color(0, 0.5, 1, 1));
    EXPECT_EQ(wedge.material(1).color, Color(1, 0, 0, 1));
    EXPECT_EQ(wedge.model.pieces[0].name(), "wedge");
    EXPECT_EQ(wedge.model.unit, "in");
    EXPECT_EQ(wedge.model.up, Axis::z);
  }
}

TEST(Amf, AConstellationPlacesItsObjectsByDegrees) {
  const LoadedModel placed(
      "upload",
      amf_with(
          flat_volume,
          R"(<constellation id="2"><instance objectid="1"><deltax>10</deltax><rz>90</rz></instance></constellation>)"));
  ASSERT_EQ(placed.model.pieces.size(), 1);
  EXPECT_THAT(exact_bounds(placed.model).min, is_near(DVec3(8, 0, 0)));
  EXPECT_THAT(exact_bounds(placed.model).max, is_near(DVec3(10, 1, 0)));
}

TEST(Amf, ASlicersAnglesAreInRadians) {
  const LoadedModel placed("a.amf", amf_with(flat_volume, R"(<metadata type="cad">Slic3r 2.6.0</metadata>
      <constellation id="2"><instance objectid="1"><rz>1.5707963268</rz></instance></constellation>)"));
  EXPECT_THAT(exact_bounds(placed.model).min, is_near(DVec3(-2, 0, 0)));
}

TEST(Amf, AColourMayBeInBytes) {
  const LoadedModel orange("a.amf", amf_with(R"(<volume><color><r>255</r><g>51</g><b>0</b></color>
      <triangle><v1>0</v1><v2>1</v2><v3>2</v3></triangle></volume>)"));
  EXPECT_EQ(orange.material().color, Color(1, 0.2F, 0, 1));
}

TEST(Amf, BadFilesAreRefused) {
  EXPECT_THAT(
      model_error("a.amf", amf_with("<volume><triangle><v1>0</v1><v2>1</v2><v3>4</v3></triangle></volume>")),
      HasSubstr("a.amf:1: a triangle's corner"));
  EXPECT_THAT(model_error("a.amf", amf_with(flat_volume).substr(0, 200)), HasSubstr("cut off"));
  EXPECT_THAT(
      model_error("a.amf",
                  amf_with(flat_volume, R"(<constellation id="2"><instance objectid="9"/></constellation>)")),
      HasSubstr("\"9\", which is missing"));
}

}  // namespace
}  // namespace rastr::testing

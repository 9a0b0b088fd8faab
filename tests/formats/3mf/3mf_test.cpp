#include "scene/census.h"
#include "support/loaded_model.h"
#include "support/loading.h"
#include "support/paths.h"
#include "support/zip_builder.h"

namespace rastr::testing {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

const std::string first_item = R"(<item objectid="1"/>)";
const std::string lower_half = R"(<triangle v1="0" v2="1" v3="2" )";
const std::string upper_half = R"(<triangle v1="2" v2="1" v3="3" )";

// Object 1, on the corners of the unit square.
std::string square_object(const std::string& triangles = lower_half + "/>",
                          const std::string& attributes = "") {
  return R"(<object id="1" )" + attributes +
         R"(><mesh><vertices><vertex x="0" y="0" z="0"/><vertex x="+1" y="0" z="0"/>
      <vertex x="0" y="1,0" z="0"/><vertex x="1E+000" y="1" z=".0"/></vertices><triangles>)" +
         triangles + "</triangles></mesh></object>";
}

std::string group_object(int id, const std::string& components) {
  return "<object id=\"" + std::to_string(id) + "\"><components>" + components + "</components></object>";
}

LoadedModel load_resources(const std::string& resources, const ZipFiles& others = {}) {
  return {"a.3mf", package_of(model_part_xml(resources, first_item), others)};
}

TEST(ThreeMf, ComposesComponentsAndBuildItems) {
  const std::string resources =
      square_object(lower_half + "/>", R"(name="a &amp; b")") +
      group_object(
          2, R"(<component objectid="1"/><component objectid="1" transform="0 1 0 -1 0 0 0 0 1 5 0 0"/>)");
  const LoadedModel loaded(
      "no extension", package_of(model_part_xml(
                          resources, R"(<item objectid="2" transform="2 0 0 0 2 0 0 0 2 0 0 7"/>)", "inch")));
  EXPECT_THAT(loaded.corners(0), ElementsAre(DVec3(0, 0, 7), DVec3(2, 0, 7), DVec3(0, 2, 7)));
  EXPECT_THAT(loaded.corners(1), ElementsAre(DVec3(10, 0, 7), DVec3(10, 2, 7), DVec3(8, 0, 7)));
  EXPECT_EQ(&loaded.mesh(0), &loaded.mesh(1));
  EXPECT_EQ(loaded.model.pieces[0].material, nullptr);
  EXPECT_EQ(loaded.model.up, Axis::z);
  EXPECT_EQ(loaded.model.unit, "in");
}

TEST(ThreeMf, FindsMeshesInOtherPartsAndConvertsTheirUnit) {
  const LoadedModel loaded =
      load_resources(group_object(1, R"(<component p:path="/3D/Objects/My%20Part.model" objectid="1"/>)"),
                     {{"3D/Objects/my part.model", model_part_xml(square_object(), "", "centimeter")}});
  EXPECT_THAT(loaded.corners(), ElementsAre(DVec3(0, 0, 0), DVec3(10, 0, 0), DVec3(0, 10, 0)));
}

TEST(ThreeMf, DoesWithoutRelationshipsOrABuild) {
  const std::string part =
      model_part_xml(square_object() + group_object(2, R"(<component objectid="1"/>)"), "");
  EXPECT_EQ(take_census(LoadedModel("a.3mf", zip_of({{"3D\\3dmodel.model", part}}, false)).model).triangles,
            1);
}

TEST(ThreeMf, RefusesADirectoryThatIsDamagedPartWay) {
  std::string bytes = package_of(model_part_xml(square_object(), first_item), {{"3D/other.model", ""}});
  bytes[bytes.rfind("PK\1\2")] = 'X';
  EXPECT_THAT(model_error("a.3mf", bytes), HasSubstr("the zip archive's directory is damaged"));
}

TEST(ThreeMf, KeepsItsPrecisionFarFromTheOrigin) {
  const LoadedModel loaded =
      load_resources(R"(<object id="1"><mesh><vertices><vertex x="5000000000.001" y="0" z="0"/>
      <vertex x="5000000001.002" y="0" z="0"/><vertex x="5000000000" y="1" z="0"/></vertices><triangles>)" +
                     lower_half + "/></triangles></mesh></object>");
  EXPECT_THAT(loaded.corners()[1], is_near(DVec3(5000000001.002, 0, 0)));
}

TEST(ThreeMf, LeavesOutWhatASlicerDoesNotPrint) {
  const LoadedModel bambu = load_resources(
      group_object(
          1, R"(<component p:path="/o.model" objectid="1"/><component p:path="/o.model" objectid="2"/>)"),
      {{"o.model", model_part_xml(square_object() + group_object(2, R"(<component objectid="1"/>)"), "")},
       {"Metadata/model_settings.config",
        R"(<config><object id="1"><part id="1" subtype="normal_part"/><part id="2" subtype="modifier_part"/></object></config>)"}});
  EXPECT_EQ(take_census(bambu.model).triangles, 1);
  const LoadedModel prusa = load_resources(
      square_object(lower_half + "/>" + upper_half + "/>"),
      {{"Metadata/Slic3r_PE_model.config", R"(<config><object id="1"><volume firstid="0" lastid="0">
          <metadata type="volume" key="volume_type" value="SupportBlocker"/></volume></object></config>)"}});
  EXPECT_THAT(prusa.corners(), ElementsAre(DVec3(0, 1, 0), DVec3(1, 0, 0), DVec3(1, 1, 0)));
}

const std::string palettes = R"(
    <basematerials id="5"><base name="r" displaycolor="#FF0000"/><base name="b" displaycolor="#0000ffFF"/>
      <base name="glass" displaycolor="#00FF0033"/></basematerials>
    <m:colorgroup id="6"><m:color color="#FFFFFF"/><m:color color="#00FF0000"/><m:color color="#000000"/></m:colorgroup>
    <m:texture2d id="7" path="/3D/t.png" tilestyleu="mirror" tilestylev="clamp"/>
    <m:texture2dgroup id="8" texid="7"><m:tex2coord u="0" v="0"/><m:tex2coord u="1" v="0.25"/></m:texture2dgroup>
    <m:compositematerials id="9" matid="5" matindices="0 1"><m:composite values="0.2 0.2"/></m:compositematerials>
    <m:multiproperties id="10" pids="5 8"><m:multi pindices="1 1"/></m:multiproperties>
    <m:multiproperties id="11" pids="5 8" blendmethods="multiply"><m:multi pindices="1"/></m:multiproperties>)";
constexpr Rgba8 opaque_green{0, 255, 0, 255};

LoadedModel load_painted(const std::string& properties) {
  return load_resources(palettes + square_object(lower_half + properties + "/>", R"(pid="5" pindex="0")"),
                        {{"3D/t.png", png_of({opaque_green, {255, 255, 255, 0}})}});
}

TEST(ThreeMf, TakesMaterialsFromTheTriangleOrElseTheObject) {
  EXPECT_EQ(load_painted("").material().color, Color(1, 0, 0, 1));
  EXPECT_EQ(load_painted(R"(p1="1")").material().color, Color(0, 0, 1, 1));
  EXPECT_EQ(load_painted(R"(p1="2")").material().alpha_mode, AlphaMode::blend);
  // Half of full light, encoded.
  EXPECT_THAT(load_painted(R"(pid="9" p1="0")").material().color, is_near(Color(0.735357, 0, 0.735357, 1)));
}

TEST(ThreeMf, ColoursCornersAndIgnoresTheirAlpha) {
  EXPECT_THAT(load_painted(R"(pid="6" p1="0" p2="1" p3="2")").mesh().colors,
              ElementsAre(Color(1, 1, 1, 1), Color(0, 1, 0, 1), Color(0, 0, 0, 1)));
}

TEST(ThreeMf, MapsTextures) {
  const LoadedModel loaded = load_painted(R"(pid="8" p1="0" p2="1" p3="0")");
  EXPECT_THAT(loaded.mesh().uvs, ElementsAre(Vec2(0, 0), Vec2(1, 0.25), Vec2(0, 0)));
  EXPECT_EQ(image_of(loaded.material().texture).at(0, 0), opaque_green);
  EXPECT_EQ(loaded.material().texture->wrap_u, Wrap::mirror);
  EXPECT_EQ(loaded.material().texture->wrap_v, Wrap::clamp);
}

TEST(ThreeMf, LayersATextureOverAMaterial) {
  const LoadedModel mixed = load_painted(R"(pid="10" p1="0")");
  EXPECT_THAT(image_of(mixed.material().texture).pixels, ElementsAre(opaque_green, Rgba8{0, 0, 255, 255}));
  EXPECT_THAT(mixed.mesh().uvs, Each(Vec2(1, 0.25)));
  EXPECT_EQ(mixed.material().color, Color(1));
  // The first blend method is skipped after a material, so the blue does not multiply the texture.
  const LoadedModel multiplied = load_painted(R"(pid="11" p1="0")");
  EXPECT_EQ(multiplied.material().color, Color(1));
  EXPECT_EQ(image_of(multiplied.material().texture).at(0, 0), opaque_green);
}

LoadedModel load_layered(const std::string& groups, const std::string& picks) {
  return load_resources(
      palettes + groups + square_object(lower_half + R"(pid="20" )" + picks + "/>"),
      {{"3D/t.png", png_of({opaque_green, {255, 255, 255, 0}})}, {"u.png", png_of({{255, 0, 0, 128}})}});
}

TEST(ThreeMf, BlendsTheLayersAboveAMaterialAmongThemselves) {
  const LoadedModel loaded = load_layered(
      R"(<m:multiproperties id="20" pids="5 6" blendmethods="multiply"><m:multi pindices="0 1"/></m:multiproperties>)",
      R"(p1="0")");
  EXPECT_THAT(loaded.material().color, is_near(Color(0, 1, 0, 1)));
}

TEST(ThreeMf, BakesATextureOverAnother) {
  const LoadedModel loaded = load_layered(R"(<m:texture2d id="18" path="/u.png"/>
      <m:texture2dgroup id="19" texid="18"><m:tex2coord u="0" v="0"/></m:texture2dgroup>
      <m:multiproperties id="20" pids="5 8 19"><m:multi pindices="1 0 0"/><m:multi pindices="1 1 0"/></m:multiproperties>)",
                                          R"(p1="0" p2="1" p3="0")");
  const Image& atlas = image_of(loaded.material().texture);
  const auto texel_at = [&](size_t corner) {
    const Vec2 uv = loaded.mesh().uvs[loaded.mesh().indices[corner]];
    const Rgba8 texel =
        atlas.at(static_cast<int>(uv.x * atlas.width), static_cast<int>((1 - uv.y) * atlas.height));
    return Vec3(texel.r, texel.g, texel.b);
  };
  // Half red over green is half of full light in each, which is 188.
  EXPECT_THAT(texel_at(0), is_near(Vec3(188, 188, 0), 2));
  // Half red over a clear white is (1, 0.5, 0.5) with an alpha of a half, and that is mixed over blue.
  EXPECT_THAT(texel_at(1), is_near(Vec3(188, 137, 225), 2));
}

TEST(ThreeMf, ATextureThatDoesNotTileClampsUnlessItLiesOnALayer) {
  const std::string texture = R"(<m:texture2d id="7" path="/3D/t.png" tilestyleu="none"/>)";
  const std::string group =
      R"(<m:texture2dgroup id="20" texid="7"><m:tex2coord u="2" v="0"/></m:texture2dgroup>)";
  EXPECT_EQ(load_layered(texture + group, R"(p1="0")").material().texture->wrap_u, Wrap::clamp);
  const std::string stack =
      R"(<m:multiproperties id="20" pids="5 8"><m:multi pindices="1 0"/></m:multiproperties>)";
  const LoadedModel layered = load_layered(texture + stack, R"(p1="0")");
  EXPECT_EQ(layered.material().texture->wrap_u, Wrap::border);
  EXPECT_EQ(layered.material().texture->border_color, Color(0, 0, 1, 1));
}

TEST(ThreeMf, InterpolatesCornerColoursInSrgbAndNamesMaterials) {
  EXPECT_TRUE(load_painted(R"(pid="6" p1="0" p2="1" p3="2")").mesh().mixes_encoded_colors);
  EXPECT_EQ(load_painted(R"(p1="1")").material().name, "b");
}

TEST(ThreeMf, SkipsWhatIsInAForeignNamespace) {
  const std::string vendor = R"( xmlns:v="http://example.com/vendor")";
  const std::string triangles = lower_half + vendor + R"( v:v1="9"/><v:triangle)" + vendor + R"(/>
      <extra xmlns="urn:other"><triangle/></extra><c:triangle xmlns:c="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" v1="2" v2="1" v3="3"/>)";
  const LoadedModel loaded(
      "a.3mf", package_of(model_part_xml(square_object(triangles),
                                         "<item" + vendor + R"( v:path="C:/a.stl" objectid="1"/>)")));
  EXPECT_EQ(take_census(loaded.model).triangles, 2);
}

TEST(ThreeMf, ReadsZip64) {
  const std::string file =
      zip64_of({{"a.txt", "first"}, {"3D/3dmodel.model", model_part_xml(square_object(), first_item)}});
  EXPECT_EQ(take_census(LoadedModel("a.3mf", file).model).triangles, 1);
}

TEST(ThreeMf, StreamsAPartThatIsTooLargeToInflateAtOnce) {
  std::string file = package_of(model_part_xml(std::string(33 << 20, ' ') + square_object(), first_item));
  EXPECT_EQ(take_census(LoadedModel("a.3mf", file).model).triangles, 1);
  file[file.rfind("PK\1\2") + 16] ^= 1;
  EXPECT_THAT(model_error("a.3mf", file), HasSubstr("checksum"));
}

TEST(ThreeMf, WarnsOfWhatItCannotShow) {
  EXPECT_THAT(load_painted(R"(pid="6" p1="9")").context.warnings, ElementsAre(HasSubstr("does not exist")));
  EXPECT_THAT(load_resources(palettes + square_object(lower_half + R"(pid="8" p1="0"/>)")).context.warnings,
              ElementsAre(HasSubstr("a.3mf: /3D/t.png")));
  const LoadedModel lattice = load_resources(
      square_object(R"(<b:beamlattice><b:beams><b:beam v1="0" v2="3"/></b:beams></b:beamlattice>)"));
  EXPECT_THAT(lattice.corners(), ElementsAre(DVec3(0, 0, 0), DVec3(1, 1, 0)));
  EXPECT_THAT(lattice.context.warnings, ElementsAre(HasSubstr("drawn as lines")));
}

// Objects 1 to `length`, each holding the next `copies` times, and then a triangle.
std::string object_chain(int length, int copies) {
  std::string resources;
  for (int id = 1; id <= length; ++id) {
    const std::string component = id < length ? "<component objectid=\"" + std::to_string(id + 1) + "\"/>"
                                              : R"(<component p:path="/o.model" objectid="1"/>)";
    resources += group_object(id, copies == 1 ? component : component + component);
  }
  return package_of(model_part_xml(resources, first_item),
                    {{"o.model", model_part_xml(square_object(), "")}});
}

TEST(ThreeMf, RefusesBadFilesByTheirCause) {
  const auto with = [](const std::string& resources) {
    return package_of(model_part_xml(resources, first_item));
  };
  std::string nested;
  for (int i = 0; i < 1000; ++i) nested += "<a>";
  std::string flipped = package_of(model_part_xml(square_object(), first_item), {}, false);
  flipped[flipped.find("+1") + 1] = '2';
  const std::vector<std::pair<std::string, std::string>> cases = {
      {with(square_object(R"(<triangle v1="0" v2="1" v3="4"/>)")),
       "a.3mf: 3D/root.model:6: vertex 4 is out of range"},
      {with(square_object(R"(<triangle v1="0" v2="1"/>)")), "<triangle> has no v3"},
      {with(square_object(R"(<vertex x="one" y="0" z="0"/>)")), "x=\"one\", which is not a number"},
      {with(group_object(1, R"(<component objectid="3"/>)")), "object 3 is used, but does not exist"},
      {with(group_object(1, R"(<component objectid="1" p:path="/gone.model"/>)")),
       "lacks the part /gone.model"},
      {with(group_object(1, R"(<component objectid="1" transform="1 0"/>)")), "12 numbers"},
      {with(group_object(1, R"(<component objectid="2"/>)") +
            group_object(2, R"(<component objectid="1"/>)")),
       "cycle"},
      {with("<object"), "not valid XML"},
      {with(nested), "--max-nesting"},
      {object_chain(5000, 1), "--max-nesting"},
      {object_chain(70, 2), "--max-instances"},
      {package_of(R"(<!DOCTYPE model [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><model>&b;</model>)"), "DOCTYPE"},
      {zip_of({{"readme.txt", "hello"}}), "not a 3MF file"},
      {flipped, "checksum"}};
  for (const auto& [file, message] : cases) EXPECT_THAT(model_error("a.3mf", file), HasSubstr(message));
}

TEST(ThreeMf, RefusesAZipBombWellBelowTheLimit) {
  const std::string file =
      package_of(model_part_xml(square_object() + std::string(1 << 20, ' '), first_item));
  EXPECT_EQ(model_error("a.3mf", file), "no error");
  Limits limits;
  limits.decompressed_bytes.max = 16 << 20;
  EXPECT_THAT(model_error("a.3mf", file, limits),
              AllOf(HasSubstr("zip bomb"), HasSubstr("--max-decompressed")));
}

TEST(ThreeMf, CallsEveryTruncationCutOff) {
  const std::string whole = package_of(model_part_xml(square_object(), first_item));
  for (size_t size = 2; size < whole.size(); ++size) {
    EXPECT_THAT(model_error("a.3mf", whole.substr(0, size)), HasSubstr("cut off")) << size;
  }
}

TEST(ThreeMf, ReadsARealFile) {
  Loading context;
  const ModelPtr box = model_at(assimp_models + "3MF/box.3mf", 40, context);
  EXPECT_EQ(take_census(*box).triangles, 12);
  EXPECT_EQ(exact_bounds(*box).size(), DVec3(10, 20, 30));
}

}  // namespace
}  // namespace rastr::testing

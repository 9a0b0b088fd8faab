#include "support/drawing.h"
#include "support/paths.h"

namespace rastr::testing {
namespace {

// OpenGL 4.5, 8.14, on one channel.
class ReferenceTexture {
 public:
  ReferenceTexture(int width, int height) {
    Dice dice(1);
    Raster<double>& first = levels_.emplace_back(width, height);
    for (double& texel : first.pixels) texel = dice.below(256) / 255.0;
    while (width > 1 || height > 1) {
      width = std::max(1, width / 2);
      height = std::max(1, height / 2);
      levels_.push_back(shrunk(levels_.back(), width, height));
    }
  }

  std::string pixels() const {
    std::string rows;
    for (int y = levels_[0].height - 1; y >= 0; --y) {
      std::string row;
      for (int x = 0; x < levels_[0].width; ++x) append(row, grey(levels_[0].at(x, y)));
      append(rows, with("[$]", {row}));
    }
    return with("[$]", {rows});
  }

  double sample(DVec2 uv, int level, bool linear, const std::string& wrap) const {
    const Raster<double>& image = levels_[std::clamp(level, 0, static_cast<int>(levels_.size()) - 1)];
    const DVec2 at = uv * DVec2(image.width, image.height) - (linear ? 0.5 : 0);
    const glm::ivec2 low(glm::floor(at));
    const DVec2 share = linear ? at - DVec2(low) : DVec2(0);
    const auto texel = [&](int dx, int dy) {
      const int x = wrapped(low.x + dx, image.width, wrap);
      const int y = wrapped(low.y + dy, image.height, wrap);
      return x < 0 || y < 0 ? border : image.at(x, y);
    };
    return glm::mix(glm::mix(texel(0, 0), texel(1, 0), share.x), glm::mix(texel(0, 1), texel(1, 1), share.x),
                    share.y);
  }

  static constexpr double border = 0.4;

 private:
  static int wrapped(int i, int size, const std::string& wrap) {
    if (wrap == "clamp") return std::clamp(i, 0, size - 1);
    if (wrap == "border") return i < size ? i : -1;
    i = (i % (2 * size) + 2 * size) % (2 * size);
    return wrap == "repeat" ? i % size : std::min(i, 2 * size - 1 - i);
  }

  // On a grid that both sizes divide, a box filter is a plain mean.
  static Raster<double> shrunk(const Raster<double>& large, int width, int height) {
    Raster<double> small(width, height, 0.0);
    for (int y = 0; y < large.height * height; ++y) {
      for (int x = 0; x < large.width * width; ++x)
        small.at(x / large.width, y / large.height) +=
            large.at(x / width, y / height) / (large.width * large.height);
    }
    return small;
  }

  std::vector<Raster<double>> levels_;
};

Drawing textured_sheet(int width, int height, const std::string& texture, Edits edits = {}) {
  edits.insert(edits.begin(), {"/materials/white/texture", texture});
  return Drawing(canvas(width, height, R"("objects": [{"mesh": "sheet", "material": "white"}])"), edits);
}

TEST(Sampling, EveryFilterAndWrapFollowsOpenGl) {
  for (const glm::ivec2 size : {glm::ivec2(8, 8), glm::ivec2(11, 6)}) {
    const ReferenceTexture texture(size.x, size.y);
    for (const std::string filter :
         {"nearest", "bilinear", "nearest_mipmap", "bilinear_mipmap", "trilinear"}) {
      for (const std::string wrap : {"repeat", "mirror", "clamp", "border"}) {
        for (const double scale : {1.37, 2.93, 7.31, 41.3}) {
          const Drawing drawing = textured_sheet(
              17, 17,
              with(
                  R"({"pixels": $, "filter": "$", "wrap": "$", "transform": [{"translate": [-0.5003, -0.5003]}, {"scale": $}] $})",
                  {texture.pixels(), filter, wrap, scale,
                   wrap == "border" ? R"(, "border_color": [0.4, 0.4, 0.4])" : ""}));
          const double lod = filter == "nearest" || filter == "bilinear" ? 0 : std::log2(scale * size.x / 17);
          const bool linear = !filter.starts_with("nearest");
          const auto expected = [&](DVec2 p) {
            const auto at = [&](double level) {
              return texture.sample((p / 17.0 - 0.5003) * scale, static_cast<int>(level), linear, wrap);
            };
            if (filter != "trilinear") return grey(at(std::ceil(lod + 0.5) - 1));
            return grey(glm::mix(at(std::floor(lod)), at(std::floor(lod) + 1), lod - std::floor(lod)));
          };
          EXPECT_TRUE(follows(drawing, expected, 1))
              << size.x << " " << filter << " " << wrap << " " << scale;
        }
      }
    }
  }
}

// The shader keeps one map's coordinates and probes for the next. A black surface shows its emission alone.
TEST(Sampling, AMapIsReadByItsOwnSettingsWhateverMapCameBefore) {
  const std::string pixels = ReferenceTexture(8, 8).pixels();
  const auto texture = [](const std::string& texels, const std::string& settings) {
    return with(R"({"pixels": $ $})", {texels, settings});
  };
  const Edits emission{{"/materials/white/color", R"("#000000")"},
                       {"/materials/white/emissive", R"("#ffffff")"},
                       {"/materials/white/uv_scale", "[3.3, 2.1]"},
                       {"/materials/white/emissive_map", texture(pixels, "")}};
  const Drawing alone(canvas(17, 17, R"("objects": [{"mesh": "sheet", "material": "white"}])"), emission);
  ASSERT_GT(alone.total(0), 50);
  for (const std::string& before :
       {texture(pixels, ""), texture(ReferenceTexture(4, 8).pixels(), ""),
        texture(ReferenceTexture(8, 4).pixels(), ""), texture(pixels, R"(, "filter": "nearest_mipmap")"),
        texture(pixels, R"(, "filter": "bilinear")"), texture(pixels, R"(, "filter": "anisotropic")"),
        texture(pixels, R"(, "wrap": "mirror")"), texture(pixels, R"(, "lod_bias": 1)"),
        texture(pixels, R"(, "mapping": "spherical")"),
        texture(pixels, R"(, "transform": [{"scale": 2}])")}) {
    EXPECT_TRUE(same_bytes(textured_sheet(17, 17, before, emission), alone))
        << before.substr(before.rfind("]]"));
  }
}

const char* const black_and_white = R"([["#000000", "#ffffff"], ["#ffffff", "#000000"]])";

TEST(Sampling, DefaultsToTrilinearAndRepeatWithTheFirstRowOnTop) {
  const ReferenceTexture texture(8, 8);
  const Drawing drawing = textured_sheet(16, 16, with(R"({"pixels": $})", {texture.pixels()}),
                                         {{"/materials/white/uv_scale", "[3, 2]"}});
  EXPECT_TRUE(follows(
      drawing,
      [&](DVec2 p) {
        const DVec2 uv = p / 16.0 * DVec2(3, 2);
        return grey(glm::mix(texture.sample(uv, 0, true, "repeat"), texture.sample(uv, 1, true, "repeat"),
                             std::log2(1.5)));
      },
      1));
}

TEST(Sampling, LodBiasAddsToTheLevel) {
  const ReferenceTexture texture(8, 8);
  for (const int bias : {-1, 0, 1}) {
    const Drawing drawing =
        textured_sheet(4, 4, with(R"({"pixels": $, "lod_bias": $})", {texture.pixels(), bias}));
    EXPECT_TRUE(follows(
        drawing, [&](DVec2 p) { return grey(texture.sample(p / 4.0, 1 + bias, true, "repeat")); }, 1))
        << bias;
  }
}

TEST(Sampling, FiltersInLinearLight) {
  for (const char* filter : {"bilinear", "nearest_mipmap", "trilinear", "anisotropic"}) {
    const Drawing drawing =
        textured_sheet(1, 1, with(R"({"pixels": $, "filter": "$"})", {black_and_white, filter}),
                       {{"/image/color_space", "srgb"}});
    EXPECT_TRUE(is_color(drawing.at(0, 0), grey(srgb_encoded(0.5)))) << filter;
  }
}

TEST(Sampling, TransparentTexelsLendNoColourInSrgbAndDoInRaw) {
  const std::string texture = R"({"pixels": [["#ff0000", "#00ff0000"]]})";
  EXPECT_TRUE(
      is_color(textured_sheet(1, 1, texture,
                              {{"/materials/white/alpha_mode", "blend"}, {"/image/color_space", "srgb"}})
                   .at(0, 0),
               {1, 0, 0, 0.5}));
  EXPECT_TRUE(is_color(textured_sheet(1, 1, texture, {{"/state/blend", "{}"}}).at(0, 0), {0.5, 0.5, 0, 0.5}));
}

TEST(Sampling, WrapsEachAxisByItsOwnMode) {
  const Drawing drawing = textured_sheet(
      4, 4, with(R"({"pixels": $, "filter": "nearest", "wrap": ["mirror", "clamp"]})", {black_and_white}),
      {{"/materials/white/uv_scale", "[2, 2]"}});
  EXPECT_TRUE(follows(drawing, [](DVec2 p) { return grey((p.x > 1 && p.x < 3) == (p.y > 1) ? 1 : 0); }));
}

TEST(Sampling, AnisotropicKeepsDetailAcrossTheFootprint) {
  // Eight texels to a pixel upwards, and one across.
  const std::string texture =
      R"({"pixels": [["#000000", "#ffffff"], ["#000000", "#ffffff"]], "filter": "anisotropic"})";
  const SceneEdit squeeze{"/materials/white/uv_scale", "[4, 32]"};
  EXPECT_TRUE(follows(textured_sheet(8, 8, texture, {squeeze}),
                      [](DVec2 p) { return grey(std::fmod(p.x - 0.5, 2)); }));
  EXPECT_TRUE(
      follows(textured_sheet(8, 8, texture, {squeeze, {"/materials/white/texture/max_anisotropy", "4"}}),
              [](DVec2 /*p*/) { return grey(0.5); }));
}

TEST(Sampling, AnisotropicIsNearerThanTrilinearOnAGrazingFloor) {
  const auto floor = [](const char* filter, const char* antialias) {
    return Drawing(with(R"({"image": {"width": 128, "height": 64, "antialias": $},
      "camera": {"eye": [0.3, 1, 9], "target": [0, 0, 4], "projection": {"fov": 16}},
      "objects": [{"mesh": {"shape": "plane"}, "transform": [{"scale": 60}],
        "material": {"shading": "unlit", "uv_scale": [30, 30], "texture": {"file": "$", "filter": "$"}}}]})",
                        {antialias, crate_path, filter}));
  };
  const Drawing converged = floor("bilinear", R"({"samples": 64, "pattern": "grid", "shading": "sample"})");
  const double trilinear = decibels_between(floor("trilinear", "1"), converged);
  const double anisotropic = decibels_between(floor("anisotropic", "1"), converged);
  RecordProperty("decibels", with("trilinear $, anisotropic $", {trilinear, anisotropic}));
  EXPECT_GE(anisotropic, trilinear + 2);
}

TEST(TextureSources, RampRunsThroughItsStops) {
  const Drawing drawing =
      textured_sheet(16, 1, R"({"ramp": [[1, 0, 0], {"at": 0.25, "color": [0, 1, 0]}, [0, 0, 1]]})");
  EXPECT_TRUE(follows(
      drawing,
      [](DVec2 p) {
        return p.x < 4 ? DVec4(1 - p.x / 4, p.x / 4, 0, 1) : DVec4(0, (16 - p.x) / 12, (p.x - 4) / 12, 1);
      },
      1));
}

std::string two_slices(double first, double second) {
  return with(R"([{"pixels": [[$]]}, {"pixels": [[$]]}])", {grey(first), grey(second)});
}

TEST(TextureSources, VolumesAreMixedBetweenSlicesAndFrames) {
  for (const double time : {-1.0, 0.0, 0.5, 2.0, 9.0}) {
    // The sheet slopes through its box, so that w is x / 16. The slices lie at a quarter and three quarters.
    const Drawing drawing = textured_sheet(
        16, 16, with(R"({"frames": [$, $], "duration": 2})", {two_slices(0, 0.4), two_slices(1, 0.6)}),
        {{"/meshes/sheet",
          R"({"primitive": "triangle_fan", "positions": [[0,0,0], [16,0,1], [16,16,1], [0,16,0]]})"},
         {"/time", Text(time).json}});
    EXPECT_TRUE(follows(drawing, [&](DVec2 p) {
      const double w = std::clamp((p.x - 4) / 8, 0.0, 1.0);
      return grey(glm::mix(0.4 * w, 1 - 0.4 * w, std::clamp(time / 2, 0.0, 1.0)));
    })) << time;
  }
}

TEST(Procedurals, CheckerAndGridAreExactlyBoxFiltered) {
  EXPECT_TRUE(follows(
      textured_sheet(16, 16, R"({"procedural": "checker", "frequency": 4})"),
      [](DVec2 p) { return grey((static_cast<int>(p.x / 4) + static_cast<int>(p.y / 4)) % 2); }, 1));
  // Lines a pixel wide lie on the borders between pixels.
  EXPECT_TRUE(follows(
      textured_sheet(16, 16, R"({"procedural": "grid", "frequency": 2, "line_width": 0.125})"), [](DVec2 p) {
        const auto clear = [](double at) { return std::abs(std::fmod(at, 8) - 4) > 3 ? 0.5 : 1; };
        return grey(1 - clear(p.x) * clear(p.y));
      }));
}

TEST(Procedurals, SolidCheckerAlternatesInDepth) {
  for (const int layer : {0, 1}) {
    const Drawing drawing =
        textured_sheet(8, 8, R"({"procedural": "checker", "mapping": "object", "frequency": 0.25})",
                       {{"/meshes/sheet", rectangle(0, 0, 8, 8, 2 + 4 * layer)}});
    EXPECT_TRUE(follows(
        drawing,
        [&](DVec2 p) { return grey((static_cast<int>(p.x / 4) + static_cast<int>(p.y / 4) + layer) % 2); },
        1));
  }
}

TEST(Procedurals, TooFineAPatternFadesToItsMean) {
  for (const char* pattern : {"checker", "grid", "noise", "wood", "marble"}) {
    for (const char* mapping : {"uv", "bounds"}) {
      const auto drawing = [&](int size, double frequency) {
        return textured_sheet(
            size, size,
            with(
                R"({"procedural": "$", "frequency": $, "mapping": "$", "transform": [{"translate": [0, 0, 0.03]}]})",
                {pattern, frequency, mapping}));
      };
      const Drawing resolved = drawing(192, 16);
      const double mean = resolved.total(0) / (192 * 192);
      EXPECT_TRUE(follows(
          drawing(8, 16 * 10.3), [&](DVec2 /*p*/) { return grey(mean); }, 12))
          << pattern << " " << mapping;
      EXPECT_LT(
          decibels_between(resolved, textured_sheet(192, 192, with(R"({"pixels": [[$]]})", {grey(mean)}))),
          20)
          << pattern;
    }
  }
}

TEST(Procedurals, NoiseFollowsItsSeed) {
  const auto noise = [](int seed) {
    return textured_sheet(32, 32, with(R"({"procedural": "noise", "seed": $})", {seed}));
  };
  EXPECT_TRUE(same_bytes(noise(1), noise(1)));
  EXPECT_LT(decibels_between(noise(1), noise(2)), 25);
}

}  // namespace
}  // namespace rastr::testing

// However a texture's texels are made, they must be those of the whole pyramid.

#include <bit>
#include <cstring>

#include "support/drawing.h"
#include "support/threads.h"
#include "texture/mipmap_stream.h"

namespace rastr::testing {
namespace {

struct PagingCase {
  std::vector<Image> slices;
  MipmapOptions options;
};

PagingCase paging_case(int number, Dice& dice) {
  // Sizes at which the aprons fall on a tile's edge, ones that halve evenly, and any.
  constexpr std::array edges{64, 94, 95, 96, 127, 128, 78, 79};
  const auto side = [&] {
    return number % 2 == 0 ? edges[dice.below(edges.size())] : 64 + int(dice.below(150));
  };
  const int width = side();
  Image image(width, side());
  for (Rgba8& pixel : image.pixels) {
    pixel = std::bit_cast<Rgba8>(2U * dice.below(INT32_MAX));
    if (dice.below(2) == 0) pixel.a = dice.below(2) == 0 ? 0 : 255;
  }
  return {{image},
          {.space = number % 3 == 0 ? ColorSpace::raw : ColorSpace::srgb,
           .premultiply = number % 3 == 1,
           .all_levels = number % 7 != 0,
           .wrap_u = static_cast<Wrap>(number % 4),
           .wrap_v = static_cast<Wrap>(number / 4 % 4),
           .border_color = Color(0.2, 0.4, 0.6, 0.8)}};
}

int tile_at(const Mipmaps& mipmaps, int level, int column, int row) {
  return mipmaps.first_tile[level] + row / 16 * ((mipmaps.width[level] + 1) / 32 + 1) + column / 32;
}

// The four texels of every fetch. `column` and `row` count from the apron.
::testing::AssertionResult fetches_alike(const Mipmaps& paged, const Mipmaps& whole) {
  for (int level = 0; level < whole.levels; ++level) {
    const int stride = whole.width[level] + 2;
    const bool is_lazy = level < paged.lazy_levels;
    for (int row = 0; row <= whole.height[level] + 1; ++row) {
      for (int column = 0; column < stride; ++column) {
        const int start = is_lazy ? paged.need_tile(tile_at(paged, level, column, row)) +
                                        row % 16 * Mipmaps::tile_stride + column % 32
                                  : paged.start[level] + row * stride + column;
        const Texel* found = &paged.texels[start];
        const Texel* expected = &whole.texels[whole.start[level] + row * stride + column];
        const int right = column + 1 < stride ? 1 : 0;
        const int up = row <= whole.height[level] ? 1 : 0;
        const Texel* found_above = found + up * (is_lazy ? Mipmaps::tile_stride : stride);
        if (std::memcmp(found, expected, (1 + right) * sizeof(Texel)) != 0 ||
            std::memcmp(found_above, expected + up * stride, (1 + right) * sizeof(Texel)) != 0)
          return ::testing::AssertionFailure() << "level " << level << " at " << column << ", " << row;
      }
    }
  }
  return ::testing::AssertionSuccess();
}

void stream_into(Mipmaps& mipmaps, const PagingCase& given) {
  MipmapStream stream(mipmaps, given.options);
  for (int y = 0; y < given.slices[0].height; ++y) stream.push(given.slices[0].row(y));
}

TEST(Paging, LazyLevelsHoldWhatEagerOnesDo) {
  Dice dice(1);
  for (int i = 0; i < 32; ++i) {
    const auto [slices, options] = paging_case(i, dice);
    const Mipmaps lazy = build_mipmaps(slices, options, i % 5 * 500);
    ASSERT_GT(lazy.lazy_levels, 0);
    EXPECT_EQ(std::ranges::count(lazy.pager->resident_tiles(), true), 0);
    ASSERT_TRUE(fetches_alike(lazy, build_mipmaps(slices, options))) << "case " << i;
  }
}

TEST(Paging, ThreadsThatNeedTheSameTilesEachGetThemFilled) {
  constexpr int threads = 4;
  const ThreadCount count(threads);
  Dice dice(4);
  for (int i = 0; i < 4; ++i) {
    const PagingCase given = paging_case(i, dice);
    const Mipmaps lazy = build_mipmaps(given.slices, given.options, 0);
    const Mipmaps whole = build_mipmaps(given.slices, given.options);
    Meeting meeting(threads);
    parallel_for(threads, [&](size_t /*index*/, int /*worker*/) {
      meeting.attend();
      EXPECT_TRUE(fetches_alike(lazy, whole)) << i;
    });
    EXPECT_EQ(meeting.attendance(), threads);
  }
}

TEST(Paging, StreamedRowsFillTheWholePyramid) {
  Dice dice(2);
  for (int i = 0; i < 32; ++i) {
    const PagingCase given = paging_case(i, dice);
    const Image& image = given.slices[0];
    Mipmaps streamed = lay_out_mipmaps({image.width, image.height, 1}, given.options.all_levels, INT64_MAX);
    stream_into(streamed, given);
    ASSERT_TRUE(streamed.texels == build_mipmaps(given.slices, given.options).texels) << "case " << i;
  }
}

TEST(Paging, StreamedRowsFillTheTilesThatFeedbackReadAndTheImageGivesTheRest) {
  Dice dice(3);
  for (int i = 0; i < 32; ++i) {
    const PagingCase given = paging_case(i, dice);
    const Image& image = given.slices[0];
    const Mipmaps feedback = Pager::for_feedback(image.width, image.height, given.options, {});
    Mipmaps paged = lay_out_mipmaps({image.width, image.height, 1}, given.options.all_levels, i % 5 * 500);
    std::vector<int> read(30);
    for (int& tile : read) {
      const auto level = static_cast<int>(dice.below(paged.lazy_levels));
      const auto column = static_cast<int>(dice.below(paged.width[level] + 2));
      tile = tile_at(feedback, level, column, static_cast<int>(dice.below(paged.height[level] + 2)));
      feedback.need_tile(tile);
    }
    bool used_image = false;
    Pager::attach(paged, given.options, [&]() -> const Image& {
      used_image = true;
      return image;
    });
    paged.pager->make_room_for(std::make_shared<const TileSet>(feedback.pager->resident_tiles()));
    stream_into(paged, given);

    for (const int tile : read) paged.need_tile(tile);
    EXPECT_FALSE(used_image);
    EXPECT_EQ(std::ranges::count(paged.pager->resident_tiles(), true),
              std::ranges::count(feedback.pager->resident_tiles(), true));
    ASSERT_TRUE(fetches_alike(paged, build_mipmaps(given.slices, given.options))) << "case " << i;
  }
}

TEST(Paging, MipmapsWithOneSetOfTilesShareAddressesUntilOneMissesATile) {
  const Image image(128, 128, {1, 2, 3, 255});
  const Mipmaps feedback = Pager::for_feedback(128, 128, {}, {});
  feedback.need_tile(3);
  const auto tiles = std::make_shared<const TileSet>(feedback.pager->resident_tiles());
  std::array<Mipmaps, 2> maps;
  for (Mipmaps& map : maps) {
    map = lay_out_mipmaps({128, 128, 1}, true, 0);
    Pager::attach(map, {}, [&]() -> const Image& { return image; });
    map.pager->make_room_for(tiles);
  }
  EXPECT_EQ(maps[0].need_tile(3), maps[1].need_tile(3));
  EXPECT_TRUE(maps[1].has_addresses_of(maps[0]));
  maps[0].need_tile(4);
  EXPECT_FALSE(maps[1].has_addresses_of(maps[0]));
  EXPECT_TRUE(maps[0].has_addresses_of(maps[1]));
}

TEST(TexelRows, RawBytesAndEvenHalvesAreRoundedToTheNearest) {
  Image image(256, 2);
  for (int x = 0; x < 256; ++x) {
    image.at(x, 1) = {uint8_t(x), uint8_t(255 - x), uint8_t(x * 7), uint8_t(x * 13)};
    image.at(x, 0) = {uint8_t(x * 3), 255, 0, uint8_t(x * x)};
  }
  const Mipmaps mipmaps = build_mipmaps({image}, {.space = ColorSpace::raw});
  const auto fixed = [&](int x, int y, int c) {
    return std::lround(std::bit_cast<std::array<uint8_t, 4>>(image.at(x, y))[c] * 32767.0 / 255);
  };
  for (int x = 0; x < 256; ++x) {
    for (int c = 0; c < 4; ++c) {
      ASSERT_EQ(mipmaps.texels[258 + 1 + x][c], fixed(x, 1, c));
      const auto sum = fixed(x & ~1, 0, c) + fixed(x | 1, 0, c) + fixed(x & ~1, 1, c) + fixed(x | 1, 1, c);
      ASSERT_EQ(mipmaps.texels[mipmaps.start[1] + 130 + 1 + x / 2][c], (sum + 2) / 4);
    }
  }
}

}  // namespace
}  // namespace rastr::testing

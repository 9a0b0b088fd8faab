#include "formats/files/references.h"

#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include "formats/files/asset_cache.h"
#include "formats/files/images.h"
#include "platform/error.h"
#include "support/loaded_model.h"
#include "support/loading.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(FileBytes, ReadsSmallAndLargeFilesAlike) {
  const TempFolder folder;
  for (const size_t size : {0, 1, 65535, 65536, 300001}) {
    std::string content(size, '\0');
    for (size_t i = 0; i < size; ++i) content[i] = static_cast<char>(i * 7 + i / 251);
    const FileBytes bytes = FileBytes::read(folder.write("a", content));
    release_file_pages(bytes.view());
    release_file_pages(content);
    EXPECT_TRUE(bytes.view() == content) << size;
  }
}

TEST(FileBytes, CopiesPartsOfAHugeFile) {
  const TempFolder folder;
  const std::string path = folder.write("a", "first words");
  ASSERT_EQ(truncate(path.c_str(), 100 << 20), 0);
  const FileBytes bytes = FileBytes::read(path);
  std::string scratch(8, ' ');
  EXPECT_EQ(unmapped_bytes(bytes.view().substr(6, 5), scratch), "words");
  EXPECT_EQ(scratch, "words   ");
  EXPECT_EQ(unmapped_bytes(bytes.view().substr(0, 11), scratch), "first words");
  ASSERT_EQ(truncate(path.c_str(), 100), 0);
  EXPECT_EQ(unmapped_bytes(bytes.view().substr(50 << 20, 2), scratch), std::string(2, '\0'));
  EXPECT_THROW(bytes.check_intact(), Error);
}

TEST(FileBytes, RefusesWhatIsNotARegularFileWithoutBlocking) {
  const TempFolder folder;
  ASSERT_EQ(mkfifo(folder.path("pipe").c_str(), 0600), 0);
  EXPECT_THAT([&] { FileBytes::read(folder.path("pipe")); },
              ThrowsMessage<Error>(HasSubstr("not a regular file")));
  EXPECT_THAT([&] { FileBytes::read(folder.path()); }, ThrowsMessage<Error>(HasSubstr("is a folder")));
  EXPECT_THAT([&] { FileBytes::read(folder.path("gone")); },
              ThrowsMessage<Error>(HasSubstr("gone: cannot read")));
}

TEST(FileBytes, SurvivesTheFileShrinking) {
  const TempFolder folder;
  const std::string path = folder.write("a", std::string(1 << 20, 'x'));
  const FileBytes bytes = FileBytes::read(path);
  EXPECT_NO_THROW(bytes.check_intact());
  ASSERT_EQ(truncate(path.c_str(), 100), 0);
  EXPECT_EQ(bytes.view().back(), '\0');
  EXPECT_EQ(bytes.view().front(), 'x');
  EXPECT_THROW(bytes.check_intact(), Error);
}

TEST(References, ForgiveWhatAuthorsToolsWrite) {
  const TempFolder folder;
  const std::string wood = folder.write("model/Maps/Old Oak.png", "");
  for (const char* name :
       {"Maps/Old Oak.png", "Maps\\Old Oak.png", " \"Maps/Old Oak.png\"\r", ".\\maps\\\\OLD OAK.PNG",
        "../model/Maps/Old Oak.png", "C:\\Users\\Me\\maps\\Old Oak.png", "/no/such/home/Maps/Old Oak.png",
        "file:///C:/work/Maps/Old Oak.png", "../../gone/Maps/Old Oak.png"}) {
    Loading context;
    EXPECT_EQ(find_reference(folder.path("model/a.obj"), name, context), wood) << name;
  }
}

TEST(References, PreferTheExactCaseAndRecordAMiss) {
  const TempFolder folder;
  folder.write("A.png", "");
  const std::string exact = folder.write("a.png", "");
  Loading context;
  EXPECT_EQ(find_reference(folder.path("a.obj"), "a.png", context), exact);
  EXPECT_EQ(find_reference(folder.path("a.obj"), "maps/a.png", context), std::nullopt);
  EXPECT_THAT(context.files_missing, ElementsAre(folder.path("maps/a.png")));
}

TEST(References, AreNeverPipesOrUrls) {
  const TempFolder folder;
  ASSERT_EQ(mkfifo(folder.path("pipe").c_str(), 0600), 0);
  Loading context;
  const auto finding = [&](const char* name) {
    return [&, name] { find_reference(folder.path("a.obj"), name, context); };
  };
  EXPECT_THAT(finding("pipe"), ThrowsMessage<Error>(HasSubstr("not a regular file")));
  EXPECT_THAT(finding("scheme:///a.png"), ThrowsMessage<Error>(HasSubstr("is a URL")));
}

TEST(References, StayInsideTheRoot) {
  const TempFolder folder;
  const std::string outside = folder.write("root-other/outside.png", "");
  const std::string inside = folder.write("root/inside.png", "");
  ASSERT_EQ(symlink(outside.c_str(), folder.path("root/link.png").c_str()), 0);
  ASSERT_EQ(symlink("../root-other", folder.path("root/door").c_str()), 0);
  ASSERT_EQ(symlink("root", folder.path("alias").c_str()), 0);
  Loading context;
  context.scope.root = folder.path("alias");
  const std::string model = folder.path("root/a.obj");
  for (const char* name : {outside.c_str(), "../root-other/outside.png", "..\\ROOT-other\\outside.png",
                           "link.png", "LINK.png", "door/outside.png", "door/absent.png"}) {
    EXPECT_THAT([&] { find_reference(model, name, context); }, ThrowsMessage<Error>(HasSubstr("--root")))
        << name;
  }
  EXPECT_EQ(find_reference(model, "inside.png", context), inside);
  EXPECT_EQ(find_reference(model, folder.path("root-other/inside.png"), context), inside);
  EXPECT_EQ(use_texture_file(model, "link.png", context), nullptr);
  EXPECT_THAT(context.warnings, ElementsAre(HasSubstr("--root")));
}

TEST(TextureBudget, CountsABitmapOnce) {
  const auto first = std::make_shared<const Bitmap>(Image(2, 1));
  Limits limits;
  limits.texture_pixels.max = 3;
  TextureBudget budget(limits.texture_pixels);
  budget.add(first);
  budget.add(first);
  EXPECT_THAT([&] { budget.add(std::make_shared<const Bitmap>(Image(2, 1))); },
              ThrowsMessage<Error>(HasSubstr("4 texture pixels")));
}

TEST(AssetCache, LoadsOnceForAllThreadsAndTellsEach) {
  AssetCache cache;
  std::atomic<int> loads = 0;
  const auto load = [&](LoadContext context) {
    ++loads;
    context.log.warnings = {"a warning"};
    context.log.files_read = {"a.obj"};
    return AssetCache::Loaded{std::make_shared<const Model>()};
  };
  std::vector<Loading> users(8);
  std::vector<std::thread> threads;
  threads.reserve(users.size());
  for (Loading& user : users) threads.emplace_back([&] { cache.get("a", user, load); });
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(loads, 1);
  for (const Loading& user : users) {
    EXPECT_THAT(user.warnings, ElementsAre("a warning"));
    EXPECT_THAT(user.files_read, ElementsAre("a.obj"));
  }
}

TEST(AssetCache, KeepsWhatIsInUseAndLittleElse) {
  const auto load = [](LoadContext) { return AssetCache::Loaded{std::make_shared<const Model>(), 10000}; };
  const auto survivors = [&](AssetCache&& cache) {
    Loading context;
    const auto held = cache.get("held", context, load);
    std::vector<std::weak_ptr<const void>> loaded(100);
    for (size_t i = 0; i < loaded.size(); ++i) loaded[i] = cache.get(std::to_string(i), context, load);
    EXPECT_EQ(cache.get("held", context, load), held);
    return std::count_if(loaded.begin(), loaded.end(), [](const auto& model) { return !model.expired(); });
  };
  EXPECT_EQ(survivors(AssetCache(SIZE_MAX, 4)), 5) << "four idle ones, and the latest";
  EXPECT_EQ(survivors(AssetCache(1000, 4)), 1);
}

TEST(AssetCache, SharesABitmapBetweenFoldersAndForgetsAFailure) {
  const TempFolder folder;
  folder.write("one/a.json", "");
  folder.write("two/a.json", "");
  const std::string path = folder.write("a.png", "not an image");
  AssetCache cache;
  Loading one;
  one.scope.cache = &cache;
  Loading two = one;
  EXPECT_THROW(open_image_file(path, one), Error);
  EXPECT_THAT(one.files_read, Contains(path));
  folder.write("a.png", png_of({{}}));
  const auto bitmap = use_texture_file(folder.path("one/a.json"), "../a.png", one);
  EXPECT_NE(bitmap, nullptr);
  EXPECT_EQ(use_texture_file(folder.path("two/a.json"), "../a.png", two), bitmap);
}

}  // namespace
}  // namespace rastr::testing

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "platform/child_process.h"
#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/output_file.h"
#include "platform/resources.h"
#include "support/temp_folder.h"

namespace rastr::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(OutputFile, TheOldFileStaysUntilTheCommit) {
  const TempFolder folder;
  const std::string path = folder.write("out.png", "old");
  chmod(path.c_str(), 0640);
  OutputFile(path).write("abandoned");
  OutputFile file(path);
  file.write("new");
  EXPECT_EQ(folder.read("out.png"), "old");
  file.commit();
  EXPECT_EQ(folder.read("out.png"), "new");
  EXPECT_EQ(file_status(path).permissions, 0640U);
  EXPECT_THAT(list_folder(folder.path()), ElementsAre("out.png"));
}

TEST(OutputFile, WritesThroughALink) {
  const TempFolder folder;
  make_folders(folder.path("a/b"));
  ASSERT_EQ(symlink("a/b/real", folder.path("link").c_str()), 0);
  write_file(folder.path("link"), "bytes");
  EXPECT_EQ(folder.read("a/b/real"), "bytes");
  EXPECT_EQ(link_status(folder.path("link")).kind, FileKind::link);
}

TEST(OutputFile, SaysWhyItFails) {
  const TempFolder folder;
  ASSERT_EQ(symlink("loop", folder.path("loop").c_str()), 0);
  const auto failure = [](const std::string& path, const char* cause) {
    EXPECT_THAT([&] { write_file(path, "x"); },
                ThrowsMessage<Error>(HasSubstr(path + ": can't write: " + cause)));
  };
  failure("/dev/full", "No space");
  failure(folder.path(), "Is a directory");
  failure(folder.path("none/out.png"), "No such file");
  failure(folder.path("loop"), "Too many levels");
  EXPECT_THROW(make_folders(folder.write("file", "") + "/below"), Error);
}

TEST(TemporaryPath, ASignalRemovesThoseOfItsOwnProcess) {
  const TempFolder folder;
  folder.write("kept/file", "");
  folder.write("tree/below/file", "");
  ASSERT_EQ(symlink("../kept", folder.path("tree/link").c_str()), 0);
  const TemporaryPath parents(folder.write("parent's", ""));
  std::optional<TemporaryPath> draft;
  std::optional<TemporaryPath> tree;
  ChildProcess child([&](const std::string& request) {
    draft.emplace(folder.path("done"));
    draft.emplace(folder.write("draft", ""));
    tree.emplace(folder.path("tree"));
    folder.write("done", "");
    return request;
  });
  child.ask("ready?");
  ASSERT_EQ(child.take_answer(), "ready?");
  EXPECT_EQ(child.stop(), SIGTERM);
  EXPECT_THAT(list_folder(folder.path()), ElementsAre("done", "kept", "parent's"));
  EXPECT_TRUE(folder.has("kept/file"));
}

TEST(TemporaryPath, AFolderGoesWhereTmpdirLeadsThroughALink) {
  const TempFolder folder;
  folder.write("real/below/file", "");
  folder.write("real/wanted/file", "");
  ASSERT_EQ(symlink("real/below", folder.path("link").c_str()), 0);
  ChildProcess child([](const std::string& parent) {
    setenv("TMPDIR", parent.c_str(), 1);
    return make_temporary_folder().path();
  });
  child.ask(folder.path("link/../wanted"));
  EXPECT_THAT(child.take_answer().value_or(""), ::testing::HasSubstr("/real/wanted/rastr-"));
}

TEST(ChildProcess, AnswersAtAnyLengthAndReportsItsDeath) {
  ChildProcess child([](const std::string& request) {
    if (request == "die") raise(SIGKILL);
    return std::string(3'000'000, request[0]);
  });
  child.ask("a");
  EXPECT_TRUE(child.take_answer() == std::string(3'000'000, 'a'));
  child.ask("die");
  EXPECT_FALSE(child.take_answer());
  EXPECT_EQ(child.stop(), SIGKILL);
}

// The files are as the kernel's cgroup-v2.rst and sched-bwc.rst describe them.
TEST(Resources, TheTightestVersion2GroupCounts) {
  const TempFolder root;
  root.write("proc/self/cgroup", "0::/pods/job\n");
  root.write("sys/fs/cgroup/pods/job/cpu.max", "max 100000\n");
  root.write("sys/fs/cgroup/pods/job/memory.max", "max\n");
  EXPECT_FALSE(cgroup_cpu_quota(root.path() + "/"));
  EXPECT_FALSE(cgroup_memory_limit(root.path() + "/"));
  root.write("sys/fs/cgroup/pods/cpu.max", "150000 100000\n");
  root.write("sys/fs/cgroup/cpu.max", "400000 100000\n");
  root.write("sys/fs/cgroup/pods/memory.max", "1048576\n");
  EXPECT_EQ(cgroup_cpu_quota(root.path() + "/"), 1.5);
  EXPECT_EQ(cgroup_memory_limit(root.path() + "/"), 1048576);
}

TEST(Resources, AVersion1ContainerSeesItsGroupAtTheTop) {
  const TempFolder root;
  root.write("proc/self/cgroup", "5:cpuset:/\n4:cpu,cpuacct:/docker/f00d\n");
  root.write("sys/fs/cgroup/cpu/cpu.cfs_period_us", "50000\n");
  root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n");
  EXPECT_FALSE(cgroup_cpu_quota(root.path() + "/"));
  root.write("sys/fs/cgroup/cpu/cpu.cfs_quota_us", "150000\n");
  EXPECT_EQ(cgroup_cpu_quota(root.path() + "/"), 3);
}

}  // namespace
}  // namespace rastr::testing

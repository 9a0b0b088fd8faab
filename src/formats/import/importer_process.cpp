#include "formats/import/importer_process.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <map>
#include <mutex>

#include "platform/error.h"
#include "platform/file_status.h"
#include "platform/path_text.h"

namespace rastr::import {
namespace {

// The first place is a build folder's, and the second an installation's.
std::string find_program(std::string_view name) {
  std::string self(PATH_MAX, '\0');
  if (readlink("/proc/self/exe", self.data(), self.size() - 1) <= 0) return "";
  const std::string folder = folder_of(self.c_str());
  for (const std::string& prefix : {folder, folder_of(folder)}) {
    std::string path = prefix + "/libexec/rastr/" + std::string(name);
    if (access(path.c_str(), X_OK) == 0) return path;
  }
  return "";
}

struct IdleImporters {
  std::mutex mutex;
  std::multimap<const Importer*, std::unique_ptr<ImporterProcess>> processes;
};

IdleImporters& idle_importers() {
  static IdleImporters idle;
  return idle;
}

// An idle importer sends nothing, so anything to read means that it has died or is faulty.
bool is_silent(int socket) {
  pollfd event{socket, POLLIN, 0};
  return poll(&event, 1, 0) == 0;
}

}  // namespace

const std::string& importer_path(const Importer& importer) {
  static const std::string occt_path = find_program(occt_importer.program);
  static const std::string assimp_path = find_program(assimp_importer.program);
  return &importer == &occt_importer ? occt_path : assimp_path;
}

std::unique_ptr<ImporterProcess> ImporterProcess::take(const Importer& importer) {
  {
    IdleImporters& idle = idle_importers();
    const std::lock_guard lock(idle.mutex);
    std::erase_if(idle.processes, [](const auto& entry) {
      return !entry.second->process_->is_ours() || !is_silent(entry.second->socket());
    });
    if (auto entry = idle.processes.extract(&importer)) return std::move(entry.mapped());
  }
  return std::make_unique<ImporterProcess>(importer);
}

void ImporterProcess::give_back(const Importer& importer, std::unique_ptr<ImporterProcess> process) {
  IdleImporters& idle = idle_importers();
  const std::lock_guard lock(idle.mutex);
  idle.processes.emplace(&importer, std::move(process));
}

ImporterProcess::ImporterProcess(const Importer& importer) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0)
    throw Error("can't start an importer: " + system_cause());
  socket_.reset(ends[0]);
  const Descriptor other_end(ends[1]);
  // The libraries print messages of their own, which are discarded.
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  // The environment may hold secrets, and settings that would change what a library does.
  std::string path = importer_path(importer);
  const char* const libraries = std::getenv("LD_LIBRARY_PATH");
  std::string library_path = std::string("LD_LIBRARY_PATH=") + (libraries != nullptr ? libraries : "");
  const std::array<char*, 2> words{path.data(), nullptr};
  const std::array<char*, 2> environment{libraries != nullptr ? library_path.data() : nullptr, nullptr};
  pid_t id = 0;
  const int failure = posix_spawn(&id, path.c_str(), &actions, nullptr, words.data(), environment.data());
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) {
    errno = failure;
    const std::string cause = system_cause();
    throw Error("can't start " + path + ": " + cause);
  }
  process_.emplace(id);
}

int ImporterProcess::stop() {
  const int status = process_->stop();
  return status == 128 + SIGTERM ? 128 + SIGKILL : status;
}

}  // namespace rastr::import

#include "importers/common/job.h"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <new>

#include "importers/common/sandbox.h"
#include "platform/cleanup.h"
#include "platform/number_text.h"

namespace rastr::importer {
namespace {

using import::JobField;
using import::Message;
using import::MessageKind;

constexpr int status_rastr_gone = 102;

[[noreturn]] void run_job(const std::string& library_version,
                          const std::function<Imported(Job&)>& import_file) {
  // The libraries would catch bad_alloc, and go on with half a model.
  std::set_new_handler([] { _exit(import::status_out_of_memory); });
  const import::Channel channel(STDIN_FILENO);
  std::optional<Message> request = channel.receive();
  if (!request) _exit(status_rastr_gone);
  if (request->fields.size() < JobField::count) {
    channel.send(MessageKind::version, {library_version});
    _exit(0);
  }
  Job job(std::move(*request));
  if (!enter_sandbox(job.max_memory)) _exit(import::status_no_sandbox);
  try {
    const Imported model = import_file(job);
    channel.send(MessageKind::result, {model.glb, model.unit, model.is_z_up ? "z" : "y", library_version});
  } catch (const std::bad_alloc&) {
    _exit(import::status_out_of_memory);
  } catch (const Error& error) {
    job.fail(error.what(), error.kind());
  } catch (const std::exception& error) {
    job.fail(error.what());
  }
  _exit(0);
}

// `life` closes when the job's process ends. The job is killed if rastr goes first, or sends SIGTERM.
int wait_for_job(pid_t job, int life, int termination) {
  std::array<pollfd, 3> events{{{life, 0, 0}, {STDIN_FILENO, 0, 0}, {termination, POLLIN, 0}}};
  while (poll(events.data(), events.size(), -1) < 0 && errno == EINTR) continue;
  if (events[0].revents == 0) kill(job, SIGKILL);
  return OwnedProcess(job).wait();
}

}  // namespace

Job::Job(Message request)
    : format(request.field(JobField::format)),
      file{std::move(request.fields[JobField::path]), std::move(request.fields[JobField::bytes])},
      picture_side(number_from_text(request.field(JobField::picture_side)).value_or(0)),
      crease_degrees(number_from_text(request.field(JobField::crease_degrees)).value_or(0)),
      max_memory(std::stoull(request.fields[JobField::max_memory])) {
  limits.triangles.max = std::stoull(request.fields[JobField::max_triangles]);
  limits.instances.max = std::stoull(request.fields[JobField::max_instances]);
  limits.nesting.max = std::stoull(request.fields[JobField::max_nesting]);
}

Message Job::ask(MessageKind kind, const std::vector<std::string_view>& fields) const {
  channel_.send(kind, fields);
  std::optional<Message> answer = channel_.receive();
  if (!answer) _exit(status_rastr_gone);
  return std::move(*answer);
}

std::optional<GivenFile> Job::read_file(std::string_view referrer, std::string_view name) const {
  Message answer = ask(MessageKind::read_file, {referrer, name});
  if (answer.kind != MessageKind::found) return std::nullopt;
  return GivenFile{std::move(answer.fields.at(0)), std::move(answer.fields.at(1))};
}

bool Job::has_texture(std::string_view name) const {
  return ask(MessageKind::find_texture, {name}).kind == MessageKind::found;
}

void Job::warn(std::string_view cause) const {
  channel_.send(MessageKind::warning, {cause});
}

void Job::fail(std::string_view cause, ErrorKind kind) const {
  channel_.send(MessageKind::failure, {cause, std::to_string(static_cast<int>(kind))});
  _exit(0);
}

int serve_jobs(const std::string& library_version, const std::function<Imported(Job&)>& import_file) {
  struct stat input {};
  if (fstat(STDIN_FILENO, &input) != 0 || !S_ISSOCK(input.st_mode)) {
    std::fprintf(stderr, "This program reads files for rastr with %s. rastr runs it.\n",
                 library_version.c_str());
    return 2;
  }
  closefrom(STDERR_FILENO + 1);
  std::signal(SIGCHLD, SIG_DFL);
  // A terminal sends these to rastr too, which then stops this process in good order.
  std::signal(SIGINT, SIG_IGN);
  std::signal(SIGHUP, SIG_IGN);
  const int termination = signal_descriptor(SIGTERM);
  for (const pid_t server = getpid();;) {
    // Forks only once there is a job: rastr would have to wait at its exit for an idle process to end.
    std::array<pollfd, 2> events{{{STDIN_FILENO, POLLIN, 0}, {termination, POLLIN, 0}}};
    while (poll(events.data(), events.size(), -1) < 0 && errno == EINTR) continue;
    if (events[0].revents != POLLIN || events[1].revents != 0) _exit(status_rastr_gone);
    std::array<int, 2> life{};
    const pid_t job = pipe(life.data()) == 0 ? fork() : -1;
    if (job < 0) return import::status_no_sandbox;
    if (job == 0) {
      close(life[0]);
      close(termination);
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      if (getppid() != server) _exit(status_rastr_gone);
      run_job(library_version, import_file);
    }
    close(life[1]);
    // A job that dies may have sent half a message, so rastr starts another importer.
    if (const int status = wait_for_job(job, life[0], termination)) _exit(status);
    close(life[0]);
  }
}

}  // namespace rastr::importer

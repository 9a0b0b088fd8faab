#include "formats/import/import.h"

#include <algorithm>
#include <csignal>
#include <cstring>
#include <set>

#include "formats/files/readers.h"
#include "formats/files/references.h"
#include "formats/import/importer_process.h"
#include "formats/import/protocol.h"
#include "formats/import/settings.h"
#include "formats/text/text.h"
#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/resources.h"
#include "platform/shared_library.h"

namespace rastr::import {
namespace {

constexpr uint64_t mebibyte = 1 << 20;

// Real files need about 50 times their size, and a second a megabyte.
uint64_t memory_allowance(uint64_t file_bytes) {
  if (const uint64_t given = import_settings().memory_bytes) return std::max(given, 64 * mebibyte);
  static const uint64_t usable = usable_memory();
  return std::min(usable / 2, 2048 * mebibyte + 200 * file_bytes);
}

std::chrono::seconds time_allowance(uint64_t file_bytes) {
  return std::chrono::seconds(60 + 20 * file_bytes / mebibyte);
}

// An importer's words are as little to be trusted as the file's.
std::string short_cause(std::string_view text) {
  constexpr size_t longest = 300;
  return to_utf8(text.substr(0, longest)) + (text.size() > longest ? "..." : "");
}

ErrorKind kind_from(std::string_view number) {
  return static_cast<ErrorKind>(static_cast<uint8_t>(integer_from_text(number).value_or(0)));
}

// One file's way through an importer.
class ImportJob {
 public:
  ImportJob(const ImportedFormat& format, const ModelFile& file, int picture_side, LoadContext context)
      : format_(format),
        file_(file),
        picture_side_(picture_side),
        context_(context),
        process_(ImporterProcess::take(*format.importer)),
        max_memory_(memory_allowance(file.bytes.size())),
        max_time_(time_allowance(file.bytes.size())) {}

  Message run() {
    send_job();
    for (;;) {
      std::optional<Message> message = channel().receive(max_memory_);
      if (!message) fail();
      switch (message->kind) {
        case MessageKind::read_file:
          send_file(std::string(message->field(0)), message->field(1));
          break;
        case MessageKind::find_texture:
          send_texture_path(message->field(0));
          break;
        case MessageKind::warning:
          if (++warnings_ <= max_warnings) warn(context_, file_.path, short_cause(message->field(0)));
          break;
        case MessageKind::failure:
          ImporterProcess::give_back(*format_.importer, std::move(process_));
          throw Error({}, short_cause(message->field(0)), kind_from(message->field(1)));
        case MessageKind::result:
          ImporterProcess::give_back(*format_.importer, std::move(process_));
          return std::move(*message);
        default:
          fail();
      }
    }
  }

 private:
  static constexpr size_t max_warnings = 100;

  Channel channel() const {
    if (import_settings().has_timeout) return Channel(process_->socket());
    return Channel(process_->socket(), started_ + max_time_);
  }

  void send(MessageKind kind, const std::vector<std::string_view>& fields = {}) {
    if (!channel().send(kind, fields)) fail();
  }

  void send_job() {
    const Limits& limits = context_.limits;
    // In the order of JobField.
    send(MessageKind::job, {format_.extensions[0].substr(1), file_.path, file_.bytes,
                            std::to_string(picture_side_), shortest_text(file_.crease_degrees),
                            std::to_string(max_memory_), std::to_string(limits.triangles.max),
                            std::to_string(limits.instances.max), std::to_string(limits.nesting.max)});
  }

  // A reference that is refused, as by --root, fails the input.
  void send_file(std::string referrer, std::string_view name) {
    if (!given_.contains(referrer)) referrer = file_.path;
    const std::optional<std::string> path = find_reference(referrer, name, context_);
    if (!path) return send(MessageKind::missing);
    const FileBytes bytes = read_file(*path, context_);
    if (given_.insert(*path).second) max_time_ += time_allowance(bytes.view().size()) - time_allowance(0);
    send(MessageKind::found, {*path, bytes.view()});
    bytes.check_intact();
  }

  // The glTF reader looks again, and warns of one that is missing or refused.
  void send_texture_path(std::string_view name) {
    std::optional<std::string> path;
    try {
      path = find_texture(file_.path, name, context_);
    } catch (const Error&) {
      path.reset();
    }
    path ? send(MessageKind::found, {*path}) : send(MessageKind::missing);
  }

  [[noreturn]] void fail() {
    constexpr int status_not_loaded = 127;
    const bool is_late = channel().is_late();
    const int status = process_->stop();
    const std::string importer = "the " + std::string(format_.importer->library) + " importer ";
    if (is_late) {
      throw Error(importer + "timed out after " + std::to_string(max_time_.count()) +
                  " s; --timeout sets another limit");
    }
    if (status == status_out_of_memory) {
      throw Error(importer + "ran out of memory at its limit of " + std::to_string(max_memory_ / mebibyte) +
                  " MB; --memory raises it");
    }
    if (status == status_no_sandbox) throw Error(importer + "could not enter its sandbox");
    if (status == status_not_loaded)
      throw Error(importer + "can't load its library; " + install_advice(*format_.importer));
    if (status == 128 + SIGKILL) throw Error(importer + "was killed, perhaps for lack of memory");
    throw Error(importer + "crashed on this file (" +
                (status > 128 ? strsignal(status - 128) : "status " + std::to_string(status)) + ")");
  }

  const ImportedFormat& format_;
  const ModelFile& file_;
  int picture_side_;
  LoadContext context_;
  std::unique_ptr<ImporterProcess> process_;
  Channel::Clock::time_point started_ = Channel::Clock::now();
  uint64_t max_memory_;
  std::chrono::seconds max_time_;
  std::set<std::string> given_;  // the files that may refer to further ones
  size_t warnings_ = 0;
};

}  // namespace

bool is_installed(const Importer& importer) {
  return !importer_path(importer).empty();
}

std::string install_advice(const Importer& importer) {
  if (is_static_program())
    return "use the Debian packages or the container image in place of this static build";
  return "install the package rastr-importers, or install " + std::string(importer.package) +
         " and build rastr again";
}

std::optional<std::string> library_version(const Importer& importer) {
  if (!is_installed(importer)) return std::nullopt;
  try {
    std::unique_ptr<ImporterProcess> process = ImporterProcess::take(importer);
    const Channel channel(process->socket(), Channel::Clock::now() + time_allowance(0));
    if (!channel.send(MessageKind::job)) return std::nullopt;
    const std::optional<Message> answer = channel.receive(mebibyte);
    if (!answer || answer->kind != MessageKind::version) return std::nullopt;
    ImporterProcess::give_back(importer, std::move(process));
    return short_cause(answer->field(0));
  } catch (const Error&) {
    return std::nullopt;
  }
}

Model read_imported(const ImportedFormat& format, const ModelFile& file, int picture_side,
                    LoadContext context) {
  if (!is_installed(*format.importer)) {
    throw Error(std::string(format.title) + " files need the " + std::string(format.importer->library) +
                " importer, which is not installed; " + install_advice(*format.importer));
  }
  const Message result = ImportJob(format, file, picture_side, context).run();
  Model model = read_gltf({file.path, result.field(0), file.crease_degrees, file.selection}, context);
  if (!context.log.images.empty()) settle_transparency(model, context);
  record(context.log.libraries, short_cause(result.field(3)));
  model.format = format.name;
  model.unit = short_cause(result.field(1));
  model.up = result.field(2) == "z" ? Axis::z : Axis::y;
  return model;
}

}  // namespace rastr::import

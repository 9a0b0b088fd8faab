#include "bench/f3d.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <sstream>
#include <stdexcept>

#include "bench/serial_share.h"
#include "bench/table.h"
#include "formats/import/catalog.h"
#include "image/decode.h"
#include "platform/file_bytes.h"
#include "platform/number_text.h"
#include "platform/output_file.h"
#include "platform/parallel.h"
#include "platform/path_text.h"
#include "platform/strings.h"
#include "support/paths.h"

namespace rastr::bench {
namespace {

constexpr int max_seconds = 180;
constexpr int timed_out = 124;  // timeout's status
constexpr double slow_milliseconds = 5000;

// Such as "3.1.0".
const std::string& f3d_version() {
  static const std::string version = [] {
    if (std::getenv("DISPLAY") == nullptr)
      throw std::runtime_error("F3D needs a display: run this under xvfb-run");
    run({"f3d", "--version"});
    std::string name;
    std::string number;
    std::istringstream(last_output()) >> name >> number;
    return number;
  }();
  return version;
}

// F3D's defaults are its quickest: no ambient occlusion, anti-aliasing or tone mapping. A configuration file
// may turn those on.
CommandLine f3d_line(const std::string& model, const std::string& picture) {
  const char* no_configuration = std::stoi(f3d_version()) >= 3 ? "--no-config" : "--dry-run";
  return {"f3d", no_configuration, "--no-background", "--resolution=256,256", "--output=" + picture, model};
}

// Loads F3D's libraries into the page cache.
void warm_f3d() {
  run(f3d_line(testing::bunny_path, work_path("warm.f3d.png")));
}

// One program's part in a row.
struct Contestant {
  CommandLine line;
  Usage usage{};
  std::string failure{};  // a few words; empty if it drew the model
  std::string details{};

  bool drew() const { return failure.empty(); }
  std::string time_cell() const { return drew() ? duration(usage.milliseconds) : failure; }
  std::string memory_cell() const { return drew() ? megabytes(usage.peak_bytes) : ""; }
};

Contestant first_run(const CommandLine& line, const std::string& picture) {
  Contestant contestant{line};
  CommandLine limited = line;
  limited.insert(limited.begin(), {"timeout", "--foreground", "--kill-after=5", std::to_string(max_seconds)});
  std::filesystem::remove(picture);
  try {
    contestant.usage = usage_of(limited);
    expect_thumbnail(picture);
  } catch (const ProgramFailure& error) {
    contestant.failure = error.status == timed_out ? "over " + std::to_string(max_seconds) + " s"
                         : error.status > 128      ? "crashed"
                                                   : "failed, status " + std::to_string(error.status);
    contestant.details = error.what();
  } catch (const std::exception& error) {
    contestant.failure = "showed no model";
    contestant.details = error.what();
  }
  return contestant;
}

// A slow first run stands as the time.
void time_contestants(Contestant& theirs, Contestant& ours) {
  std::vector<Contestant*> quick;
  std::vector<Work> works;
  for (Contestant* contestant : {&theirs, &ours}) {
    if (!contestant->drew() || contestant->usage.milliseconds > slow_milliseconds) continue;
    quick.push_back(contestant);
    works.push_back(process_of(contestant->line));
  }
  try {
    const std::vector<double> ms = race(works);
    for (size_t i = 0; i < quick.size(); ++i) quick[i]->usage.milliseconds = ms[i];
  } catch (const ProgramFailure& error) {
    Contestant& culprit = error.program == ours.line[0] ? ours : theirs;
    culprit.failure = "failed on a later run";
    culprit.details = error.what();
    time_contestants(theirs, ours);
  }
}

// An importer is a process of its own, whose threads rastr does not count.
bool is_imported(const std::string& model) {
  return import::format_with_extension(to_lower(extension_of(model))) != nullptr;
}

void print_contest(const std::string& label, const Contestant& theirs, const Contestant& ours,
                   const std::string& model) {
  const bool has_share = ours.drew() && !is_imported(model);
  print_row({label, theirs.time_cell(), ours.time_cell(),
             theirs.drew() && ours.drew() ? times(theirs.usage.milliseconds / ours.usage.milliseconds) : "",
             theirs.memory_cell(), ours.memory_cell(), has_share ? process_serial_share(ours.line) : ""});
}

}  // namespace

void expect_thumbnail(const std::string& path) {
  const Image image = decode_image(FileBytes::read(path).view(), Limits{}.image_pixels);
  const auto drawn =
      std::count_if(image.pixels.begin(), image.pixels.end(), [](Rgba8 pixel) { return pixel.a > 0; });
  if (image.width != 256 || image.height != 256 || drawn < 256 || drawn == std::ssize(image.pixels)) {
    throw std::runtime_error(path + " shows no model");
  }
}

ThumbnailTable::ThumbnailTable(const std::string& what, const std::string& how) {
  warm_f3d();
  print_heading(what + " against F3D " + f3d_version() + ", " + how,
                {"model", "F3D", "rastr", "ratio", "F3D's memory", "rastr's memory", "serial share"});
}

void ThumbnailTable::race_on_model(const std::string& label, const std::string& model) {
  const std::string stem = work_path(file_name_of(model));
  Contestant theirs = first_run(f3d_line(model, stem + ".f3d.png"), stem + ".f3d.png");
  Contestant ours = first_run(rastr_line({"thumb", model, "-o", stem + ".png"}), stem + ".png");
  time_contestants(theirs, ours);
  print_contest(label, theirs, ours, model);
  if (theirs.drew() && ours.drew()) ratios_.push_back(theirs.usage.milliseconds / ours.usage.milliseconds);
  if (their_first_failure_.empty()) their_first_failure_ = theirs.details;
  if (our_first_failure_.empty()) our_first_failure_ = ours.details;
}

void ThumbnailTable::race_on_folder(const std::string& label, const std::string& folder,
                                    const std::vector<std::string>& models) {
  std::string list;
  for (const std::string& model : models) list += model + "\n";
  write_file(folder + ".txt", list);

  Contestant ours{rastr_line({"thumb", folder, "-o", folder + "-thumbnails"})};
  ours.usage = {race({process_of(ours.line)})[0], usage_of(ours.line).peak_bytes};
  Contestant theirs{f3d_line("{}", "{}.f3d.png")};
  theirs.line.insert(theirs.line.begin(), {"xargs", "--max-procs=" + std::to_string(worker_count()), "-I{}",
                                           "--arg-file=" + folder + ".txt"});
  theirs.usage = usage_of(theirs.line);
  for (const std::string& model : models) {
    expect_thumbnail(model + ".f3d.png");
    expect_thumbnail(folder + "-thumbnails" + model.substr(folder.size()) + ".png");
  }
  print_contest(label, theirs, ours, models[0]);
  ratios_.push_back(theirs.usage.milliseconds / ours.usage.milliseconds);
}

void ThumbnailTable::print_mean() const {
  if (ratios_.empty()) return;
  print_row({"geometric mean of " + counted(ratios_.size(), "model"), "", "", times(geometric_mean(ratios_)),
             "", "", ""});
}

void ThumbnailTable::expect_rastr_drew_all() const {
  if (!our_first_failure_.empty()) throw std::runtime_error(our_first_failure_);
}

void ThumbnailTable::expect_both_drew_all() const {
  expect_rastr_drew_all();
  if (!their_first_failure_.empty()) throw std::runtime_error(their_first_failure_);
}

}  // namespace rastr::bench

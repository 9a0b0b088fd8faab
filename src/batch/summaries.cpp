#include "batch/summaries.h"

#include <algorithm>
#include <functional>

#include "platform/console.h"
#include "platform/error.h"
#include "platform/output_file.h"
#include "platform/path_text.h"

namespace rastr {

void Summaries::add(const Input& input, const Outcome& outcome) {
  if (!paths_.contact_sheet && !paths_.index && !paths_.depfile) return;
  for (const std::string& file : outcome.files_read) files_read_.add(file);
  const bool drawn = outcome.status != Status::error;
  if (drawn && outcome.outputs.empty()) return;  // a shard that has none of its frames
  if (paths_.contact_sheet) {
    // The sheet is made from these, and the name of a further page could be one of theirs.
    for (const std::string& output : outcome.outputs) files_read_.add(output);
  }
  items_.push_back({input.name, input.path, drawn ? outcome.outputs.front() : "", outcome.error,
                    outcome.measurements.triangles});
  if (!drawn || !paths_.depfile) return;
  for (const std::string& output : outcome.outputs) depfile_.add(output, outcome.files_read);
}

bool Summaries::write(const Limits& limits) {
  std::ranges::stable_sort(items_, {}, &CatalogItem::name);
  bool all_written = true;
  const auto attempt = [&](const std::optional<std::string>& path,
                           const std::function<void(const std::string&)>& write_to) {
    if (!path) return;
    try {
      files_read_.check(*path);
      make_folders(folder_of(*path));
      write_to(*path);
    } catch (const Error& error) {
      print_error(error.in_file(*path).what());
      all_written = false;
    }
  };
  attempt(paths_.depfile, [&](const std::string& path) { depfile_.write(path); });
  attempt(paths_.index,
          [&](const std::string& path) { write_file(path, index_page(items_, folder_of(path))); });
  attempt(paths_.contact_sheet, [&](const std::string& path) {
    write_contact_sheet(items_, path, limits, [&](const std::string& page) { files_read_.check(page); });
  });
  return all_written;
}

}  // namespace rastr

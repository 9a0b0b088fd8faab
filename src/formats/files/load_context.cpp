#include "formats/files/load_context.h"

#include <algorithm>

#include "platform/error.h"
#include "platform/number_text.h"

namespace rastr {

void LoadLog::append(const LoadLog& other) {
  for (const auto list :
       {&LoadLog::warnings, &LoadLog::files_read, &LoadLog::files_missing, &LoadLog::libraries}) {
    for (const std::string& entry : other.*list) record(this->*list, entry);
  }
}

void record(std::vector<std::string>& list, const std::string& entry) {
  // A repeat does no harm, and searching all of a long list would take quadratic time.
  const auto recent = list.end() - static_cast<ptrdiff_t>(std::min<size_t>(list.size(), 256));
  if (std::find(recent, list.end(), entry) == list.end()) list.push_back(entry);
}

void warn(LoadContext context, const std::string& file, const std::string& cause) {
  record(context.log.warnings, describe({.file = file}, cause));
}

void warn_of_dropped(size_t dropped, const std::string& path, LoadContext context) {
  if (dropped == 0) return;
  warn(context, path, "dropped " + counted(dropped, "face") + " with no area or a corner that is not finite");
}

}  // namespace rastr

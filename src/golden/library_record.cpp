#include "golden/library_record.h"

#include <algorithm>

#include "platform/file_bytes.h"
#include "platform/file_status.h"
#include "platform/output_file.h"
#include "platform/path_text.h"
#include "platform/strings.h"

namespace rastr {

std::optional<std::string> record_or_explain_libraries(const CheckResult& result,
                                                       std::vector<std::string> libraries) {
  if (libraries.empty()) return std::nullopt;
  std::ranges::sort(libraries);
  libraries.erase(std::unique(libraries.begin(), libraries.end()), libraries.end());
  const std::string now = join(libraries, " and ");
  const std::string path = join_path(folder_of(result.golden),
                                     ".importers/" + without_extension(file_name_of(result.golden)) + ".txt");
  if (result.verdict == Verdict::added || result.verdict == Verdict::updated)
    write_file_and_folders(path, now + "\n");
  if (result.verdict != Verdict::differs) return std::nullopt;

  const std::string remark =
      "this picture depends on the version of the library that reads its model, which is " + now;
  if (file_status(path).kind != FileKind::regular) return remark;
  constexpr size_t longest = 200;
  const FileBytes bytes = FileBytes::read(path);
  const std::string then(bytes.view().substr(0, std::min(bytes.view().find_first_of("\r\n"), longest)));
  return remark +
         (then == now ? ", as it was for the golden image" : "; the golden image was made with " + then);
}

}  // namespace rastr

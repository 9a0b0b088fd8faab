#include "formats/text/failed_download.h"

#include "formats/text/text.h"
#include "platform/error.h"
#include "platform/git_lfs.h"

namespace rastr {

void refuse_failed_download(std::string_view bytes, const std::string& wanted) {
  constexpr size_t head_bytes = 1024;
  std::string storage;
  const std::string_view head = after_space(decode_text(bytes.substr(0, head_bytes), storage));
  if (head.empty() && bytes.size() <= head_bytes) throw Error("the file is empty");
  refuse_lfs_pointer(head, "a " + wanted, "the real file");
  for (size_t at = 0; head.starts_with('<') && at < head.size(); ++at) {
    if (equal_ignoring_case(head.substr(at, 5), "<html") ||
        equal_ignoring_case(head.substr(at, 14), "<!doctype html")) {
      throw Error("this is an HTML page, not a " + wanted + "; the download may have failed");
    }
  }
}

}  // namespace rastr

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/files/model_file.h"
#include "formats/import/settings.h"
#include "platform/cleanup.h"
#include "platform/descriptor.h"

namespace rastr::import {

// One run of a user's converter, in a private folder. The folder and any process that is left go with this
// object, or with this process, however that ends.
class Conversion {
 public:
  // `is_on_disk` promises that file.path holds file.bytes; otherwise the converter gets a copy. Throws when
  // the converter fails or writes nothing.
  Conversion(const Converter& converter, const ModelFile& file, bool is_on_disk);

  const std::string& folder() const { return folder_.path(); }
  // The files at {out}, with any extension. There is at least one.
  const std::vector<std::string>& outputs() const { return outputs_; }

 private:
  void start(std::vector<std::string> words);
  void wait(const std::string& program);
  std::string log_excerpt() const;

  TemporaryPath folder_ = make_temporary_folder();
  Descriptor socket_;
  std::optional<OwnedProcess> supervisor_;
  std::vector<std::string> outputs_;
};

}  // namespace rastr::import

#pragma once

#include <memory>
#include <optional>
#include <string>

#include "formats/import/catalog.h"
#include "platform/cleanup.h"
#include "platform/descriptor.h"

namespace rastr::import {

// Where the program lies, found from this one's own place. Empty when it is not installed.
const std::string& importer_path(const Importer& importer);

// A running importer program. It ends with this object, or with this process.
class ImporterProcess {
 public:
  // One that waits for a job: left over from an earlier one if possible, so that its library is loaded.
  static std::unique_ptr<ImporterProcess> take(const Importer& importer);
  // For one that has finished its job.
  static void give_back(const Importer& importer, std::unique_ptr<ImporterProcess> process);

  explicit ImporterProcess(const Importer& importer);

  int socket() const { return socket_.get(); }

  // Returns its exit status, or 128 + the signal that ended it: SIGKILL if this call did.
  int stop();

 private:
  std::optional<OwnedProcess> process_;
  Descriptor socket_;
};

}  // namespace rastr::import

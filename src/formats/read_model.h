#pragma once

#include <functional>
#include <string>
#include <vector>

#include "formats/files/model_file.h"

namespace rastr {

// One model as it was read. It has either of `model` and `mesh`.
struct SourceModel {
  std::string path;                // names it in errors
  std::shared_ptr<Model> model{};  // whose images are handles, and whose materials are recipes
  // For curved surfaces: meshes them to look smooth in a picture with this many pixels on a side.
  std::function<Model(int picture_side, LoadContext)> mesh{};
};

// What a model file gives before the picture's size is known. prepare_model() makes the Model of it.
struct ModelSource {
  std::string path;
  std::vector<SourceModel> models;     // one, or those of a zip archive
  std::vector<std::string> entries{};  // all the models that such an archive offers
  bool shows_archive = false;          // and not one entry that was asked for

  bool is_curved() const;
};

// Unwraps a file from gzip, a zip archive or a converter, recognises its format, and reads it.
ModelSource read_model(const ModelFile& file, LoadContext context);

}  // namespace rastr

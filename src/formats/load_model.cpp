#include <bit>

#include "formats/asset_cache.h"
#include "formats/model_file.h"
#include "formats/references.h"
#include "platform/error.h"

namespace rastr {

ModelPtr load_model(const std::string& path, double crease_degrees, LoadContext& context) {
  const auto load = [&](LoadContext& user) {
    const FileBytes bytes = read_file(path, user);
    auto model = std::make_shared<const Model>(read_model({path, bytes.view(), crease_degrees}, user));
    bytes.check_intact();
    return model;
  };
  try {
    if (context.cache == nullptr) return load(context);
    const std::string key = std::to_string(std::bit_cast<uint64_t>(crease_degrees)) + " " + path;
    return context.cache->model(key, context, load);
  } catch (const Error& error) {
    throw error.in_file(path);
  }
}

}  // namespace rastr

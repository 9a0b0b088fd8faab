#include "cli/output_claims.h"

#include "platform/error.h"

namespace rastr {

OutputClaims claim_outputs(const Arguments& arguments, const std::vector<Input>& inputs,
                           const PicturePlan& plan) {
  try {
    OutputClaims claims(inputs, plan);
    if (arguments.has("--print-scene") && arguments.has("--output")) claims.claim("-", "--print-scene");
    for (const std::string flag : {"--scene", "--files-from"}) {
      for (const std::string& path : arguments.texts(flag)) claims.protect(path);
    }
    for (const std::string flag : {"--stats", "--contact-sheet", "--index", "--depfile", "--junit"}) {
      if (const std::optional<std::string> path = arguments.text(flag)) {
        claims.claim(*path, flag);
        claims.check_overwrite(*path, {});
      }
    }
    return claims;
  } catch (const Error& error) {
    throw UsageError(error.what());
  }
}

}  // namespace rastr

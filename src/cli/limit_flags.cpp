#include "cli/limit_flags.h"

#include <array>

#include "platform/file_status.h"

namespace rastr {
namespace {

constexpr std::array every_limit{&Limits::image_pixels,      &Limits::samples,   &Limits::texture_pixels,
                                 &Limits::triangles,         &Limits::instances, &Limits::nesting,
                                 &Limits::decompressed_bytes};

std::string amount_text(uint64_t amount) {
  size_t suffix = 0;
  for (; amount % 1024 == 0 && suffix < 4; ++suffix) amount /= 1024;
  return std::to_string(amount) + std::array{"", "K", "M", "G", "T"}[suffix];
}

}  // namespace

FlagGroup limit_flags() {
  FlagGroup group{"Limits on each input (N may end in K, M, G or T)",
                  {{"--root", "DIR",
                    "refuse any file outside DIR that a scene or model refers to, even by a symbolic link"}}};
  const Limits defaults;
  for (const auto member : every_limit) {
    const Limit& limit = defaults.*member;
    group.flags.push_back(
        {limit.flag, "N", std::string(limit.what) + "; default " + amount_text(limit.most)});
  }
  return group;
}

Limits read_limits(const Arguments& arguments) {
  Limits limits;
  for (const auto member : every_limit) {
    Limit& limit = limits.*member;
    limit.most = arguments.amount(limit.flag).value_or(limit.most);
  }
  if (limits.nesting.most > deepest_nesting) {
    reject_value(limits.nesting.flag, "at most " + std::to_string(deepest_nesting),
                 std::to_string(limits.nesting.most));
  }
  return limits;
}

std::string read_root(const Arguments& arguments) {
  const std::optional<std::string> root = arguments.text("--root");
  if (root && file_status(*root).kind != FileKind::folder) reject_value("--root", "a folder", *root);
  return root.value_or("");
}

}  // namespace rastr

#include "picture/outcome.h"

#include <cstring>

namespace rastr {
namespace {

// Packing and unpacking share this list of fields.
template <class Packer, class Fields>
void visit_outcome(Packer& packer, Fields& outcome) {
  packer.plain(outcome.status);
  packer.plain(outcome.measurements);
  packer.text(outcome.error);
  packer.text(outcome.report);
  for (auto* list :
       {&outcome.outputs, &outcome.details, &outcome.warnings, &outcome.files_read, &outcome.files_missing}) {
    packer.texts(*list);
  }
}

struct Packer {
  std::string bytes;

  template <class Plain>
  void plain(const Plain& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  void text(const std::string& value) {
    plain(uint64_t{value.size()});
    bytes += value;
  }
  void texts(const std::vector<std::string>& values) {
    plain(uint64_t{values.size()});
    for (const std::string& value : values) text(value);
  }
};

struct Unpacker {
  std::string_view bytes;
  bool damaged = false;

  std::string_view take(uint64_t size) {
    damaged = damaged || size > bytes.size();
    const std::string_view taken = bytes.substr(0, damaged ? 0 : size);
    bytes.remove_prefix(taken.size());
    return taken;
  }
  template <class Plain>
  void plain(Plain& value) {
    const std::string_view taken = take(sizeof value);
    if (!damaged) std::memcpy(&value, taken.data(), sizeof value);
  }
  void text(std::string& value) {
    uint64_t size = 0;
    plain(size);
    value = take(size);
  }
  void texts(std::vector<std::string>& values) {
    uint64_t count = 0;
    plain(count);
    while (values.size() < count && !damaged) text(values.emplace_back());
  }
};

}  // namespace

std::string pack_outcome(const Outcome& outcome) {
  Packer packer;
  visit_outcome(packer, outcome);
  return packer.bytes;
}

std::optional<Outcome> unpack_outcome(std::string_view bytes) {
  Unpacker unpacker{bytes};
  Outcome outcome;
  visit_outcome(unpacker, outcome);
  if (unpacker.damaged || !unpacker.bytes.empty()) return std::nullopt;
  return outcome;
}

}  // namespace rastr

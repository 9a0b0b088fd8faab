#include "formats/import/protocol.h"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cerrno>

namespace rastr::import {
namespace {

// Both ends are on one machine, so numbers go in its own byte order.
struct MessageHeader {
  MessageKind kind;
  uint32_t field_count;
  std::array<uint64_t, JobField::count> field_sizes;
};

}  // namespace

bool Channel::wait_for(short event) const {
  while (!is_late()) {
    constexpr int64_t day_ms = 86'400'000;
    const int64_t left_ms =
        deadline_ ? std::chrono::ceil<std::chrono::milliseconds>(*deadline_ - Clock::now()).count() : day_ms;
    pollfd wanted{socket_, event, 0};
    const int ready = poll(&wanted, 1, static_cast<int>(std::clamp<int64_t>(left_ms, 0, day_ms)));
    if (ready > 0) return true;
    if (ready < 0 && errno != EINTR) break;
  }
  return false;
}

bool Channel::send_bytes(std::string_view bytes) const {
  while (!bytes.empty()) {
    if (!wait_for(POLLOUT)) return false;
    const ssize_t count = ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (count < 0 && errno != EINTR && errno != EAGAIN) return false;
    bytes.remove_prefix(std::max<ssize_t>(count, 0));
  }
  return true;
}

bool Channel::receive_bytes(void* bytes, size_t size) const {
  for (size_t done = 0; done < size;) {
    if (!wait_for(POLLIN)) return false;
    const ssize_t count = recv(socket_, static_cast<char*>(bytes) + done, size - done, MSG_DONTWAIT);
    if (count == 0 || (count < 0 && errno != EINTR && errno != EAGAIN)) return false;
    done += std::max<ssize_t>(count, 0);
  }
  return true;
}

bool Channel::send(MessageKind kind, const std::vector<std::string_view>& fields) const {
  MessageHeader header{kind, static_cast<uint32_t>(fields.size()), {}};
  for (size_t i = 0; i < fields.size(); ++i) header.field_sizes.at(i) = fields[i].size();
  return send_bytes({reinterpret_cast<const char*>(&header), sizeof header}) &&
         std::ranges::all_of(fields, [&](std::string_view field) { return send_bytes(field); });
}

std::optional<Message> Channel::receive(uint64_t max_bytes) const {
  MessageHeader header{};
  if (!receive_bytes(&header, sizeof header) || header.field_count > header.field_sizes.size())
    return std::nullopt;
  Message message{header.kind, {}};
  for (size_t i = 0; i < header.field_count; ++i) {
    if (header.field_sizes[i] > max_bytes) return std::nullopt;
    max_bytes -= header.field_sizes[i];
    std::string& field = message.fields.emplace_back(header.field_sizes[i], '\0');
    if (!receive_bytes(field.data(), field.size())) return std::nullopt;
  }
  return message;
}

}  // namespace rastr::import

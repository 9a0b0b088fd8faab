#include "platform/deflate_reader.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "platform/buffer.h"
#include "platform/deflate_codes.h"
#include "platform/error.h"
#include "platform/file_bytes.h"
#include "platform/unaligned.h"

namespace rastr {
namespace deflate {

constexpr size_t history = 32768;
constexpr size_t usual_view = 65536;
constexpr size_t overshoot = 1024;  // two matches may write so far past where it was to stop
constexpr size_t input_size = 32768;
constexpr size_t lookahead = 1024;  // more than the longest block header

// Reads bits from the lowest up. It loads 8 bytes at a time, so the input must be padded.
struct BitReader {
  const uint8_t* next = nullptr;
  uint64_t bits = 0;
  uint32_t count = 0;

  // Makes `count` at least 56, and all 64 bits valid, without a branch (Giesen, 2018).
  [[gnu::always_inline]] void refill() {
    static_assert(std::endian::native == std::endian::little);
    bits |= load_unaligned<uint64_t>(next) << count;
    next += (63 - count) >> 3;
    count |= 56;
  }
  [[gnu::always_inline]] void consume(uint32_t taken) {
    bits >>= taken;
    count -= taken;
  }
  [[gnu::always_inline]] uint64_t take_held(uint32_t taken) {
    const uint64_t value = bits & ((uint64_t{1} << taken) - 1);
    consume(taken);
    return value;
  }
  uint32_t take(uint32_t taken) {
    refill();
    return static_cast<uint32_t>(take_held(taken));
  }
  // The next code's entry, from its subtable if it has one.
  template <class AnyTable>
  [[gnu::always_inline]] Entry look_up(const AnyTable& table) {
    const Entry entry = table.look_up(bits);
    if ((entry & subtable_flag) == 0) return entry;
    consume(AnyTable::index_bits);
    return table.entries[(entry >> 16) + (bits & ((1U << (entry >> 8 & 15)) - 1))];
  }
  // Consumes the entry's code and extra bits, and gives what they stand for.
  [[gnu::always_inline]] uint32_t take_value(Entry entry) {
    return (entry >> 16) + static_cast<uint32_t>(take_held(entry & 255) >> (entry >> 8 & 15));
  }
  // The first byte of which no bit has been consumed.
  const uint8_t* position() const { return next - count / 8; }
};

namespace {

template <size_t Size>
void copy_through_register(const uint8_t* from, uint8_t* to) {
  const auto bytes = load_unaligned<std::array<uint8_t, Size>>(from);
  std::memcpy(to, &bytes, Size);
}

// For a period of 1 to 8 bytes: the factor that repeats it across a word, and the whole periods in a word.
constexpr std::array<uint64_t, 9> repeating_factors{0,
                                                    0x0101010101010101,
                                                    0x0001000100010001,
                                                    0x0001000001000001,
                                                    0x100000001,
                                                    0x10000000001,
                                                    0x1000000000001,
                                                    0x100000000000001,
                                                    1};
constexpr std::array<uint8_t, 9> repeating_steps{0, 8, 8, 6, 8, 5, 6, 7, 8};

// It may write up to 31 bytes more.
[[gnu::always_inline]] inline void copy_match(uint8_t* out, uint32_t length, uint32_t distance) {
  const uint8_t* const end = out + length;
  if (length <= std::min(distance, 16U)) [[likely]] {
    copy_through_register<16>(out - distance, out);
  } else if (distance >= 16) {
    for (; out < end; out += 32) {
      copy_through_register<16>(out - distance, out);
      copy_through_register<16>(out + 16 - distance, out + 16);
    }
  } else if (distance > 8) {
    const auto period = load_unaligned<std::array<uint8_t, 16>>(out - distance);
    for (; out < end; out += distance) std::memcpy(out, &period, 16);
  } else {
    const uint64_t period = load_unaligned<uint64_t>(out - distance) & (~uint64_t{0} >> (64 - 8 * distance));
    const uint64_t word = period * repeating_factors[distance];
    for (const size_t step = repeating_steps[distance]; out < end; out += 3 * step) {
      for (size_t i = 0; i < 3; ++i) std::memcpy(out + i * step, &word, 8);
    }
  }
}

struct DecoderState {
  BitReader in;
  const uint8_t* in_stop;
  uint8_t* out;
  const uint8_t* out_stop;
  const uint8_t* oldest;  // that a match may copy
};

enum class Halt { none, end_of_block, damaged };

[[gnu::always_inline]] inline Halt put_match(DecoderState& state, uint32_t length, size_t distance) {
  if (distance > static_cast<size_t>(state.out - state.oldest)) [[unlikely]]
    return Halt::damaged;
  copy_match(state.out, length, distance);
  state.out += length;
  return Halt::none;
}

// Any symbol, one code at a time. It leaves enough bits for a shortcut.
[[gnu::always_inline]] inline Halt decode_symbol(const Codes& codes, DecoderState& state) {
  BitReader& in = state.in;
  in.refill();
  const Entry entry = in.look_up(codes.literals);
  const uint32_t value = in.take_value(entry);
  if ((entry & (end_flag | invalid_flag)) != 0)
    return (entry & end_flag) != 0 ? Halt::end_of_block : Halt::damaged;
  if ((entry & literal_flag) != 0) {
    *state.out++ = static_cast<uint8_t>(value);
    return Halt::none;
  }
  const Entry second = in.look_up(codes.distances);
  const uint32_t distance = in.take_value(second);
  in.refill();
  return (second & invalid_flag) != 0 ? Halt::damaged : put_match(state, value, distance);
}

// A shortcut takes at most 24 bits, so one refill serves two.
[[gnu::always_inline]] inline Halt decode_step(const Codes& codes, DecoderState& state) {
  using Kind = Shortcut::Kind;
  BitReader& in = state.in;
  const Shortcut& step = codes.shortcut(in.bits);
  const size_t length = step.length;
  if (step.kind == Kind::literals) {
    in.consume(step.bits);
    std::memcpy(state.out, &step.value, sizeof step.value);
    state.out += length;
    return Halt::none;
  }
  if (step.kind == Kind::none) [[unlikely]]
    return decode_symbol(codes, state);
  const size_t distance = step.value + (in.take_held(step.bits) >> step.code_bits);
  if (step.kind == Kind::match || distance > static_cast<size_t>(state.out - state.oldest)) [[unlikely]]
    return put_match(state, length, distance);
  copy_through_register<Shortcut::longest_short_match>(state.out - distance, state.out);
  state.out += length;
  return Halt::none;
}

[[gnu::always_inline]] inline Halt decode_symbols(const Codes& codes, DecoderState& shared) {
  DecoderState state = shared;  // in registers, since the output could alias anything else
  Halt halt = Halt::none;
  while (halt == Halt::none && state.out < state.out_stop && state.in.next < state.in_stop) {
    state.in.refill();
    halt = decode_step(codes, state);
    if (halt == Halt::none) halt = decode_step(codes, state);
  }
  shared = state;
  return halt;
}

#ifdef __x86_64__
[[gnu::target("bmi2")]] Halt decode_symbols_with_bmi2(const Codes& codes, DecoderState& state) {
  return decode_symbols(codes, state);
}
#endif

Halt decode_stretch(const Codes& codes, DecoderState& state) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("bmi2")) return decode_symbols_with_bmi2(codes, state);
#endif
  return decode_symbols(codes, state);
}

Codes make_fixed_codes() {
  std::array<uint8_t, 288 + 32> lengths{};
  for (size_t i = 0; i < lengths.size(); ++i)
    lengths[i] = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < 288 ? 8 : 5;
  Codes codes{};
  codes.build(std::span(lengths).first(288), std::span(lengths).last(32));
  return codes;
}

// RFC 1951, section 3.2.7.
bool read_dynamic_codes(BitReader& in, Codes& codes) {
  const uint32_t literals = 257 + in.take(5);
  const uint32_t distances = 1 + in.take(5);
  const uint32_t listed = 4 + in.take(4);
  if (literals > 286 || distances > 30) return false;
  constexpr std::array<uint8_t, 19> order{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
  std::array<uint8_t, 286 + 30> lengths{};
  for (uint32_t i = 0; i < listed; ++i) lengths[order[i]] = in.take(3);
  CodeLengthTable table;
  if (!build_table(std::span(lengths).first(order.size()), table)) return false;

  for (uint32_t i = 0; i < literals + distances;) {
    in.refill();
    const Entry entry = table.look_up(in.bits);
    const uint32_t symbol = in.take_value(entry);
    if ((entry & invalid_flag) != 0 || (symbol == 16 && i == 0)) return false;
    if (symbol < 16) {
      lengths[i++] = symbol;
      continue;
    }
    const uint32_t repeats = symbol == 16 ? 3 + in.take(2) : symbol == 17 ? 3 + in.take(3) : 11 + in.take(7);
    if (i + repeats > literals + distances) return false;
    std::fill_n(&lengths[i], repeats, symbol == 16 ? lengths[i - 1] : uint8_t{0});
    i += repeats;
  }
  return lengths[256] != 0 &&
         codes.build(std::span(lengths).first(literals), std::span(lengths).subspan(literals, distances));
}

}  // namespace
}  // namespace deflate

class DeflateReader::Decoder {
 public:
  Decoder(std::vector<std::string_view> pieces, size_t longest_view)
      : pieces_(std::move(pieces)),
        input_(deflate::input_size + 2 * deflate::lookahead),
        window_(margin + deflate::history + std::max(longest_view, deflate::usual_view) +
                2 * deflate::overshoot + margin) {
    in_.next = input_end_ = input_.data();
    unread_ = out_ = oldest();
  }

  std::span<const uint8_t> view(size_t size) {
    produce(size);
    const std::span<const uint8_t> bytes(unread_, std::min<size_t>(size, out_ - unread_));
    unread_ += bytes.size();
    return bytes;
  }

  bool has_ended() {
    produce(1);
    return unread_ == out_;
  }

  size_t bytes_taken() const { return bytes_copied_ - (input_end_ - in_.position()); }

  uint8_t take_wrapper_byte() {
    top_up_input();
    in_.consume(in_.count % 8);
    const uint32_t byte = in_.take(8);
    if (ran_out()) refuse_as_cut_off();
    return static_cast<uint8_t>(byte);
  }

 private:
  enum class Block { none, stored, coded, past_the_last };

  [[noreturn]] static void refuse_as_cut_off() {
    throw Error("the file is cut off: its compressed data ends early");
  }
  [[noreturn]] void refuse() const {
    if (ran_out()) refuse_as_cut_off();
    throw Error("the compressed data is damaged");
  }

  uint8_t* oldest() { return window_.data() + margin; }
  bool ran_out() const { return in_.position() > input_end_; }

  // Leaves `lookahead` bytes after the reader, of which those past the stream's end are zeros.
  void top_up_input() {
    if (is_all_in_ || input_end_ - in_.next > static_cast<ptrdiff_t>(deflate::lookahead)) return;
    const uint8_t* const kept = in_.position();
    in_.next -= kept - input_.data();
    input_end_ = std::copy<const uint8_t*>(kept, input_end_, input_.data());
    for (; piece_ < pieces_.size(); ++piece_) {
      std::string_view& piece = pieces_[piece_];
      const size_t room = input_.data() + deflate::input_size - input_end_;
      const size_t copied = piece.copy(reinterpret_cast<char*>(input_end_), room);
      input_end_ += copied;
      bytes_copied_ += copied;
      piece.remove_prefix(copied);
      trail_.reach(piece.data());
      if (!piece.empty()) return;
    }
    is_all_in_ = true;
    std::fill_n(input_end_, 2 * deflate::lookahead, 0);
  }

  // Decodes until `size` bytes are unread, or the data ends.
  void produce(size_t size) {
    if (unread_ + size + deflate::overshoot + margin > window_.data() + window_.size()) {
      uint8_t* const kept = unread_ - std::min<size_t>(deflate::history, unread_ - oldest());
      std::memmove(oldest(), kept, out_ - kept);
      unread_ -= kept - oldest();
      out_ -= kept - oldest();
    }
    const uint8_t* const stop = unread_ + size;
    if (ran_out()) refuse_as_cut_off();
    while (out_ < stop && block_ != Block::past_the_last) {
      top_up_input();
      if (block_ == Block::none) {
        start_block();
      } else if (block_ == Block::stored) {
        copy_stored(stop);
      } else {
        decode_coded(stop);
      }
      if (ran_out()) refuse_as_cut_off();
    }
  }

  void start_block() {
    is_last_block_ = in_.take(1) != 0;
    const uint32_t type = in_.take(2);
    block_ = type == 0 ? Block::stored : Block::coded;
    if (type == 0) {
      in_.consume(in_.count % 8);
      stored_left_ = in_.take(16);
      if ((stored_left_ ^ in_.take(16)) != 0xffff) refuse();
    } else if (type == 1) {
      static const deflate::Codes fixed_codes = deflate::make_fixed_codes();
      codes_ = &fixed_codes;
    } else {
      codes_ = &dynamic_codes_;
      if (type == 3 || !deflate::read_dynamic_codes(in_, dynamic_codes_)) refuse();
    }
  }

  void end_block() { block_ = is_last_block_ ? Block::past_the_last : Block::none; }

  void copy_stored(const uint8_t* stop) {
    const uint8_t* const from = in_.position();
    const auto size = std::min<size_t>({stored_left_, size_t(stop - out_), size_t(input_end_ - from)});
    if (size == 0 && stored_left_ != 0) refuse_as_cut_off();
    out_ = std::copy_n(from, size, out_);
    in_ = {from + size};
    stored_left_ -= size;
    if (stored_left_ == 0) end_block();
  }

  void decode_coded(const uint8_t* stop) {
    // A turn of the loop loads at most 48 bytes beyond where it starts.
    deflate::DecoderState state{in_, is_all_in_ ? input_end_ + 16 : input_end_ - 64, out_, stop, oldest()};
    const deflate::Halt halt = deflate::decode_stretch(*codes_, state);
    in_ = state.in;
    if (halt == deflate::Halt::damaged) refuse();
    out_ = state.out;
    if (halt == deflate::Halt::end_of_block) end_block();
  }

  std::vector<std::string_view> pieces_;
  size_t piece_ = 0;
  ReadTrail trail_;

  // The pieces are copied here, so that no code lies across two of them.
  Buffer<uint8_t> input_;
  uint8_t* input_end_ = nullptr;
  size_t bytes_copied_ = 0;
  bool is_all_in_ = false;
  deflate::BitReader in_;

  Buffer<uint8_t> window_;
  uint8_t* unread_ = nullptr;
  uint8_t* out_ = nullptr;

  Block block_ = Block::none;
  bool is_last_block_ = false;
  size_t stored_left_ = 0;
  const deflate::Codes* codes_ = nullptr;  // of the present block
  deflate::Codes dynamic_codes_;
};

DeflateReader::DeflateReader(std::string_view compressed) : DeflateReader({compressed}, 0) {}

DeflateReader::DeflateReader(std::vector<std::string_view> pieces, size_t longest_view)
    : decoder_(std::make_unique<Decoder>(std::move(pieces), longest_view)) {}

DeflateReader::~DeflateReader() = default;

size_t DeflateReader::read(std::span<char> out) {
  size_t written = 0;
  while (written < out.size()) {
    const std::span<const uint8_t> bytes = view(std::min(out.size() - written, deflate::usual_view));
    if (bytes.empty()) break;
    std::memcpy(&out[written], bytes.data(), bytes.size());
    written += bytes.size();
  }
  return written;
}

std::span<const uint8_t> DeflateReader::view(size_t size) {
  return decoder_->view(size);
}

bool DeflateReader::has_ended() {
  return decoder_->has_ended();
}

size_t DeflateReader::bytes_taken() const {
  return decoder_->bytes_taken();
}

uint8_t DeflateReader::take_wrapper_byte() {
  return decoder_->take_wrapper_byte();
}

}  // namespace rastr

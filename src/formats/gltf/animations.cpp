#include <algorithm>
#include <cmath>
#include <map>

#include "formats/gltf/nodes.h"
#include "formats/text/text.h"
#include "platform/number_text.h"

namespace rastr::gltf {
namespace {

using Property = AnimationChannel::Property;
using Interpolation = AnimationChannel::Interpolation;

struct AnimatedProperty {
  std::string_view path;
  Property property;
  size_t width;  // of an element of the output accessor
};

constexpr auto animated_properties = std::to_array<AnimatedProperty>({
    {"translation", Property::translation, 3},
    {"rotation", Property::rotation, 4},
    {"scale", Property::scale, 3},
    {"weights", Property::morph_weights, 1},
    {"extensions/KHR_node_visibility/visible", Property::visibility, 1},
});

Interpolation interpolation_of(Value name) {
  const std::string_view text = name.text("LINEAR");
  if (text == "STEP") return Interpolation::step;
  if (text == "LINEAR") return Interpolation::linear;
  if (text == "CUBICSPLINE") return Interpolation::cubic_spline;
  name.refuse("unknown interpolation " + quoted_word(text));
}

struct ChannelTarget {
  Value node;  // absent when the target is something else
  std::string_view path;
};

// KHR_animation_pointer names its target by a JSON pointer, such as "/nodes/3/scale".
ChannelTarget target_of(Value root, Value target) {
  const Value pointer = target.extension("KHR_animation_pointer")["pointer"];
  if (!pointer) return {target["node"].referent("nodes"), target["path"].text()};
  constexpr std::string_view start = "/nodes/";
  const std::string_view text = pointer.text();
  const size_t slash = text.find('/', start.size());
  if (!text.starts_with(start) || slash == std::string_view::npos) return {{}, text};
  const std::optional<int64_t> index = integer_from_text(text.substr(start.size(), slash - start.size()));
  const Value node = index && *index >= 0 ? root["nodes"].item(*index) : Value();
  if (!node) pointer.refuse("names a node that does not exist");
  return {node, text.substr(slash + 1)};
}

class AnimationReader {
 public:
  AnimationReader(Value root, Storage& storage, const Limit& memory)
      : root_(root), storage_(storage), memory_(memory) {}

  AnimationClip read(Value animation) {
    AnimationClip clip{animation.name()};
    try {
      for (const Value channel : animation["channels"].items())
        channel.locating_errors([&] { add_channel(clip, channel, animation["samplers"]); });
    } catch (const Error& error) {
      return {.name = clip.name, .error = error};
    }
    return clip;
  }

 private:
  // An accessor's numbers. Channels often share their times.
  struct Numbers {
    std::shared_ptr<const Buffer<float>> values;
    size_t width = 0;
    bool finite = false;
    bool sorted = false;
  };

  const Numbers& numbers(Value index, size_t width) {
    Numbers& known = numbers_[index.index()];
    if (!known.values) {
      const Accessor accessor = storage_.accessor(index);
      const uint64_t bytes = bytes_ + accessor.count * accessor.width * sizeof(float);
      memory_.check(bytes);
      bytes_ = bytes;
      Buffer<float> values(accessor.count * accessor.width);
      read_floats(accessor, {}, values.data(), accessor.width);
      known.width = accessor.width;
      known.finite = std::ranges::all_of(values, [](float value) { return std::isfinite(value); });
      known.sorted = known.finite && std::ranges::is_sorted(values);
      known.values = std::make_shared<const Buffer<float>>(std::move(values));
    }
    if (known.width != width) index.refuse("has an accessor of the wrong type");
    if (!known.finite) index.refuse("holds a number that is not finite");
    return known;
  }

  void add_channel(AnimationClip& clip, Value source, Value samplers) {
    const Value sampler = samplers.item(source.required("sampler").index());
    if (!sampler) source["sampler"].refuse("names a sampler that does not exist");
    const Numbers& times = numbers(sampler.required("input"), 1);
    if (times.values->empty() || !times.sorted)
      sampler["input"].refuse("must hold times in increasing order");
    clip.duration = std::max<double>(clip.duration, times.values->back());

    const ChannelTarget target = target_of(root_, source.required("target"));
    const auto known = std::ranges::find(animated_properties, target.path, &AnimatedProperty::path);
    if (known == animated_properties.end() && clip.ignored_target.empty())
      clip.ignored_target = quoted_word(target.path);
    if (known == animated_properties.end() || !target.node) return;

    AnimationChannel channel{.node = static_cast<size_t>(target.node.position()),
                             .property = known->property,
                             .interpolation = interpolation_of(sampler["interpolation"]),
                             .times = times.values,
                             .values = numbers(sampler.required("output"), known->width).values};
    const size_t rows = times.values->size() * (channel.interpolation == Interpolation::cubic_spline ? 3 : 1);
    channel.width = known->property == Property::morph_weights ? channel.values->size() / rows : known->width;
    if (channel.width == 0 || channel.values->size() != rows * channel.width) {
      sampler.refuse("its output has " + counted(channel.values->size() / known->width, "element") +
                     ", which does not suit its " + counted(times.values->size(), "key"));
    }
    clip.channels.push_back(std::move(channel));
  }

  Value root_;
  Storage& storage_;
  Limit memory_;
  uint64_t bytes_ = 0;
  std::map<int, Numbers> numbers_;  // by accessor
};

}  // namespace

std::vector<AnimationClip> read_animations(Value root, Storage& storage, const Limit& memory) {
  std::vector<AnimationClip> clips;
  if (!root["animations"].is_array()) return clips;
  AnimationReader reader(root, storage, memory);
  for (const Value animation : root["animations"].items()) clips.push_back(reader.read(animation));
  return clips;
}

}  // namespace rastr::gltf

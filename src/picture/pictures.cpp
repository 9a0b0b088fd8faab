#include "picture/pictures.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <deque>
#include <numeric>

#include "image/encode.h"
#include "picture/blank_picture.h"
#include "picture/frame_scenes.h"
#include "picture/layers.h"
#include "picture/prepare_scenes.h"
#include "platform/error.h"
#include "platform/number_text.h"
#include "platform/output_file.h"
#include "platform/path_text.h"
#include "platform/pipeline.h"
#include "platform/resources.h"
#include "platform/stopwatch.h"
#include "scene/census.h"
#include "scene/node_tree.h"

namespace rastr {
namespace {

// Adds the time until the end of its scope to a total.
struct TimedScope {
  double& total_ms;
  Stopwatch clock{};
  ~TimedScope() { total_ms += clock.milliseconds(); }
};

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

ByteSink sink_to(OutputFile& file) {
  return [&file](std::string_view bytes) { file.write(bytes); };
}

// What came of one picture or frame. It is kept apart from the input's Outcome, so that frames can be drawn
// concurrently.
struct Drawing {
  LoadLog log{};
  Outcome::Measurements measurements{};
  BlankPictureCheck blank_check{};
  std::vector<std::string> outputs{};
};

struct AnimationFrame {
  Drawing drawing;
  Image picture;
  EncodedFrame encoded;
};

// An encoder that only looks at the strips, until `is_blank` turns false.
StripEncoder blank_watcher(BlankPictureCheck& check, std::atomic<bool>& is_blank) {
  return {.encode = [&](const Frame& strip, const Frame* /*above*/) {
    BlankPictureCheck own;
    if (is_blank) own.add_rows(strip.color);
    if (!own.is_uniform()) is_blank = false;
    return [&check, own] { check.add(own); };
  }};
}

class PictureMaker {
 public:
  PictureMaker(const Input& input, SceneSource& source, const PicturePlan& plan, const OutputClaims& claims,
               LoadContext context, Outcome& outcome)
      : input_(input),
        source_(source),
        plan_(plan),
        sequence_(plan.sequence),
        claims_(claims),
        context_(context),
        outcome_(outcome),
        measurements_(outcome.measurements) {
    measurements_.repeat = plan.repeat;
  }

  void make_all() {
    if (sequence_.frames > 0) {
      for (const Variant& variant : plan_.variants) finish_variant([&] { make_sequence(variant); });
      return;
    }
    source_.prepare_stills(plan_.variants, plan_.simd, context_,
                           [&](const Variant& variant, const Scene& scene) {
                             finish_variant([&] { make_still(variant, scene); });
                           });
  }

 private:
  void finish_variant(const std::function<void()>& make) {
    blank_check_ = {};
    make();
    loading_ = {};
  }

  void make_still(const Variant& variant, const Scene& scene) {
    measurements_.load_ms += loading_.milliseconds();
    measurements_.triangles = take_census(scene).triangles;
    if (plan_.print_scene) outcome_.report = source_.print(variant, context_);
    if (!plan_.draw) return;
    check_memory_share(scene);
    Drawing drawing;
    write_still(scene, plan_.first_path(input_, variant), context_.log.files_read, drawing);
    take(drawing);
    warn_if_blank(scene);
  }

  void make_sequence(const Variant& variant) {
    const std::unique_ptr<SceneReader> reader = source_.compose(variant, context_);
    check_memory_share(reader->start());
    const FrameScenes scenes(*reader, sequence_,
                             plan_.memory_budget > 0 ? plan_.memory_budget : usable_memory() / 2, plan_.simd,
                             context_);
    Scene start = reader->start();
    drop_damaged_images(start, context_);
    prepare_textures(start);
    measurements_.load_ms += loading_.milliseconds();
    measurements_.triangles = take_census(start).triangles;
    if (sequence_.plays && sequence_.frames > 1 && sequence_.frames_a_turn == 0 &&
        !reader->changes_with_time())
      warn(context_, display_name(input_.path), why_frames_are_alike(variant));

    sequence_.animated ? write_animation(scenes, start, variant) : write_numbered_frames(scenes, variant);
    // A shard can't tell whether the other frames are blank too.
    if (sequence_.drawn_every == 1) warn_if_blank(start);
  }

  void check_memory_share(const Scene& scene) const {
    if (!input_.memory_share) return;
    const bool holds_pixels = plan_.encode.format != ImageFormat::png || sequence_.animated;
    const uint64_t bytes = drawing_bytes(scene, holds_pixels);
    if (bytes > *input_.memory_share) throw NeedsMoreMemory{bytes};
  }

  std::string why_frames_are_alike(const Variant& variant) const {
    const ModelPtr model = source_.model(variant, context_);
    return std::string("every frame is the same: ") +
           (!model ? R"(the scene has no "keyframes", and no mesh has an "animation")"
            : model->nodes && !model->nodes->animations.empty()
                ? "the model is at rest; --animation 0 plays its first animation"
                : "the model has no animation; --turntable goes round it");
  }

  void warn_if_blank(const Scene& scene) {
    if (const std::optional<std::string> cause = blank_check_.warning(scene, plan_.simd))
      warn(context_, display_name(input_.path), *cause);
  }

  void take(const Drawing& drawing) {
    append_frame_log(drawing.log, context_.log);
    measurements_.load_ms += drawing.measurements.load_ms;
    measurements_.render_ms += drawing.measurements.render_ms;
    measurements_.render_total_ms += drawing.measurements.render_total_ms;
    measurements_.write_ms += drawing.measurements.write_ms;
    measurements_.counts += drawing.measurements.counts;
    blank_check_.add(drawing.blank_check);
    outcome_.outputs.insert(outcome_.outputs.end(), drawing.outputs.begin(), drawing.outputs.end());
  }

  static Scene load_frame(const FrameScenes& scenes, int frame, Drawing& drawing) {
    const TimedScope loading{drawing.measurements.load_ms};
    return scenes.scene(frame, drawing.log);
  }

  // Only the last repeat is encoded.
  void draw(const Scene& scene, Eye eye, std::vector<StripEncoder> encoders, Drawing& drawing) const {
    const RenderOptions options{plan_.simd, eye};
    std::vector<double> times;
    for (int repeat = 1; repeat < plan_.repeat; ++repeat) {
      const TimedScope rendering{times.emplace_back()};
      render_rows(scene, options, [](const Frame& /*strip*/) {});
    }
    std::atomic<bool> is_blank = drawing.blank_check.is_uniform();
    encoders.push_back(blank_watcher(drawing.blank_check, is_blank));
    double encoding_ms = 0;
    const Stopwatch clock;
    const RenderStats counts =
        render_and_encode(scene, options, encode_together(std::move(encoders)), encoding_ms);
    times.push_back(clock.milliseconds() - encoding_ms);

    drawing.blank_check.add_counts(counts);
    Outcome::Measurements& measurements = drawing.measurements;
    measurements.counts += counts;
    measurements.write_ms += encoding_ms;
    measurements.render_ms += median(times);
    measurements.render_total_ms += std::accumulate(times.begin(), times.end(), 0.0);
  }

  void prepare_path(const std::string& path, const std::vector<std::string>& files_read) const {
    claims_.check_overwrite(path, files_read);
    if (plan_.names.file.empty()) make_folders(folder_of(path));
  }

  void warn_of_side_files(const std::string& reason, LoadLog& log) const {
    warn({context_.limits, context_.scope, log}, display_name(input_.path),
         "only the picture is written, and not the files that go beside it, " + reason);
  }

  // No file takes its name until all are whole, and the picture comes last.
  void write_still(const Scene& scene, const std::string& path, const std::vector<std::string>& files_read,
                   Drawing& drawing) const {
    std::vector<Layer> layers = side_layers(scene);
    if (!layers.empty() && is_stream(path)) {
      warn_of_side_files("since the output is not a regular file", drawing.log);
      layers.clear();
    }
    layers.insert(layers.begin(), picture_layer(plan_.encode));

    std::vector<std::string>& paths = drawing.outputs;
    std::deque<OutputFile> files;
    std::vector<LayerWriter> writers;
    {
      const TimedScope writing{drawing.measurements.write_ms};
      prepare_path(path, files_read);
      for (const Layer& layer : layers) {
        paths.push_back(layer.suffix.empty() ? path : without_extension(path) + layer.suffix);
        if (!layer.suffix.empty()) claims_.check_side_file(paths.back(), files_read);
        writers.push_back(
            layer.open(picture_width(scene), scene.image.height, sink_to(files.emplace_back(paths.back()))));
      }
    }
    for (const Eye eye : {Eye::left, Eye::right}) {
      std::vector<StripEncoder> encoders;
      for (size_t i = 0; i < layers.size(); ++i) {
        if (layers[i].eye == eye) encoders.push_back(writers[i].strips);
      }
      if (!encoders.empty()) draw(scene, eye, std::move(encoders), drawing);
    }
    const TimedScope writing{drawing.measurements.write_ms};
    for (const LayerWriter& writer : writers) writer.finish();
    std::for_each(files.rbegin(), files.rend(), [](OutputFile& file) { file.commit(); });
  }

  void write_numbered_frames(const FrameScenes& scenes, const Variant& variant) {
    if (sequence_.first_drawn >= sequence_.frames) return;
    const std::vector<std::string> files_read = context_.log.files_read;  // take() adds to the context's
    const auto write_frame = [&](size_t index) {
      const int frame = sequence_.drawn_frame(index);
      Drawing drawing;
      const Scene scene = load_frame(scenes, frame, drawing);
      write_still(scene, plan_.names.path(input_, variant, frame + 1), files_read, drawing);
      return drawing;
    };
    const std::string first = plan_.first_path(input_, variant);
    const bool share_a_stream = is_stream(first) && first != "/dev/null";
    parallel_in_order(sequence_.drawn_frames(), share_a_stream ? 1 : scenes.frames_at_once(), write_frame,
                      [&](const Drawing& drawing) { take(drawing); });
  }

  Animation animation_of(const Scene& start) const {
    // A turntable has no clock to keep up with, so all its frames last the same whole number of milliseconds.
    const bool rounds = !sequence_.plays && !always_animates(plan_.encode.format);
    const double milliseconds = 1000 / sequence_.frames_per_second;
    return {picture_width(start), start.image.height, sequence_.frames,
            rounds ? std::round(milliseconds) : milliseconds, start.image.background.a == 1};
  }

  Image draw_animation_frame(const FrameScenes& scenes, int frame, const Animation& animation,
                             Drawing& drawing) const {
    const Scene scene = load_frame(scenes, frame, drawing);
    if (picture_width(scene) != animation.width || scene.image.height != animation.height) {
      throw Error("an animation has one size, but frame 1 is " +
                  size_text(animation.width, animation.height) + " and frame " + std::to_string(frame + 1) +
                  " is " + size_text(picture_width(scene), scene.image.height));
    }
    Image picture(animation.width, animation.height);
    const auto keep_strip = [&](const Frame& strip, const Frame* /*above*/) {
      std::ranges::copy(strip.color.pixels, picture.row(strip.top));
      return [] {};
    };
    draw(scene, Eye::left, {{.encode = keep_strip}}, drawing);
    return picture;
  }

  void write_animation(const FrameScenes& scenes, const Scene& start, const Variant& variant) {
    if (!side_layers(start).empty()) warn_of_side_files("since it is animated", context_.log);
    const std::string path = plan_.first_path(input_, variant);
    prepare_path(path, context_.log.files_read);
    OutputFile file(path);
    const Animation animation = animation_of(start);
    const auto writer = make_animation_writer(animation, plan_.encode, sink_to(file));

    const auto encode = [&](AnimationFrame& frame, const AnimationFrame* previous) {
      const TimedScope writing{frame.drawing.measurements.write_ms};
      frame.encoded = writer->encode(frame.picture, previous != nullptr ? &previous->picture : nullptr);
    };
    PipelineStages<AnimationFrame> stages;
    stages.make = [&](size_t index, size_t /*part*/, int /*worker*/, AnimationFrame& frame) {
      frame = {};
      frame.picture = draw_animation_frame(scenes, static_cast<int>(index), animation, frame.drawing);
      if (writer->uses_previous()) return;
      encode(frame, nullptr);
      frame.picture = {};
    };
    if (writer->uses_previous()) stages.encode = encode;
    stages.take = [&](AnimationFrame& frame) {
      take(frame.drawing);
      const TimedScope writing{measurements_.write_ms};
      writer->append(std::exchange(frame.encoded, {}));
    };
    Pipeline<AnimationFrame>(std::move(stages), scenes.frames_at_once()).run(sequence_.frames);
    const TimedScope writing{measurements_.write_ms};
    writer->finish();
    file.commit();
    outcome_.outputs.push_back(path);
  }

  const Input& input_;
  SceneSource& source_;
  const PicturePlan& plan_;
  const Sequence& sequence_;
  const OutputClaims& claims_;
  LoadContext context_;
  Outcome& outcome_;
  Outcome::Measurements& measurements_;
  Stopwatch loading_;              // since the last variant was finished
  BlankPictureCheck blank_check_;  // of the present variant
};

}  // namespace

void make_pictures(const Input& input, SceneSource& source, const PicturePlan& plan,
                   const OutputClaims& claims, LoadContext context, Outcome& outcome) {
  PictureMaker(input, source, plan, claims, context, outcome).make_all();
}

}  // namespace rastr

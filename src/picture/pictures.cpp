#include "picture/pictures.h"

#include <algorithm>
#include <deque>

#include "image/encode.h"
#include "math/transform.h"
#include "picture/blank_picture.h"
#include "picture/layers.h"
#include "platform/error.h"
#include "platform/output_file.h"
#include "platform/path_text.h"
#include "platform/stopwatch.h"
#include "scene/census.h"
#include "scene/views.h"

namespace rastr {
namespace {

using Take = std::function<void(const Frame&)>;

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

class PictureMaker {
 public:
  PictureMaker(const Input& input, const PicturePlan& plan, const OutputClaims& claims, LoadContext& context,
               Outcome& outcome)
      : input_(input),
        plan_(plan),
        claims_(claims),
        context_(context),
        outcome_(outcome),
        measurements_(outcome.measurements) {
    measurements_.repeat = plan.repeat;
  }

  void make_all() {
    {
      const TimedScope loading{measurements_.load_ms};
      source_.emplace(input_.path, plan_.scene, context_);
    }
    for (const Variant& variant : plan_.variants) {
      const Scene scene = load(variant);
      measurements_.triangles = take_census(scene).triangles;
      if (plan_.print_scene) outcome_.report = source_->print(variant);
      if (!plan_.draw) continue;
      blank_check_ = {};
      if (plan_.turntable.frames == 0) {
        write_still(scene, plan_.first_path(input_, variant));
      } else if (plan_.turntable.animated) {
        write_animation(scene, variant);
      } else {
        for (int frame = 0; frame < plan_.turntable.frames; ++frame) {
          write_still(frame_of(scene, frame), plan_.names.path(input_, variant, frame + 1));
        }
      }
      if (const std::optional<std::string> cause = blank_check_.warning(scene, plan_.simd))
        warn(context_, display_name(input_.path), *cause);
    }
  }

 private:
  Scene load(const Variant& variant) {
    const TimedScope loading{measurements_.load_ms};
    return source_->scene(variant);
  }

  Scene frame_of(const Scene& start, int frame) const {
    return turned_scene(start, 360.0 * frame / plan_.turntable.frames);
  }

  // Only the last repeat is written. Rows are encoded during the render, so that time is subtracted from it.
  void draw(const Scene& scene, Eye eye, const Take& take) {
    std::vector<double> times;
    for (int left = plan_.repeat; left > 0; --left) {
      double writing_ms = 0;
      const Stopwatch clock;
      const RenderStats counts = render_rows(scene, {plan_.simd, eye}, [&](const Frame& rows) {
        const TimedScope writing{writing_ms};
        if (left != 1) return;
        blank_check_.add_rows(rows.color);
        take(rows);
      });
      times.push_back(clock.milliseconds() - writing_ms);
      measurements_.render_total_ms += times.back();
      measurements_.write_ms += writing_ms;
      if (left != 1) continue;
      measurements_.counts += counts;
      blank_check_.add_counts(counts);
    }
    measurements_.render_ms += median(times);
  }

  void prepare_path(const std::string& path) const {
    claims_.check_overwrite(path, context_.files_read);
    if (plan_.names.file.empty()) make_folders(folder_of(path));
  }

  void warn_of_side_files(const std::string& reason) {
    record(context_.warnings,
           describe({display_name(input_.path)},
                    "only the picture is written, and not the files that go beside it, " + reason));
  }

  // No file takes its name until all are whole, and the picture comes last.
  void write_still(const Scene& scene, const std::string& path) {
    std::vector<Layer> layers = side_layers(scene);
    if (!layers.empty() && is_stream(path)) {
      warn_of_side_files("since the output is not a regular file");
      layers.clear();
    }
    layers.insert(layers.begin(), picture_layer(plan_.encode));

    std::vector<std::string> paths;
    std::deque<OutputFile> files;
    std::vector<LayerWriter> writers;
    {
      const TimedScope writing{measurements_.write_ms};
      prepare_path(path);
      for (const Layer& layer : layers) {
        paths.push_back(layer.suffix.empty() ? path : without_extension(path) + layer.suffix);
        if (!layer.suffix.empty()) claims_.check_side_file(paths.back(), context_.files_read);
        writers.push_back(
            layer.open(picture_width(scene), scene.image.height, sink_to(files.emplace_back(paths.back()))));
      }
    }
    for (const Eye eye : {Eye::left, Eye::right}) {
      if (std::none_of(layers.begin(), layers.end(), [&](const Layer& layer) { return layer.eye == eye; }))
        continue;
      draw(scene, eye, [&](const Frame& rows) {
        for (size_t i = 0; i < layers.size(); ++i) {
          if (layers[i].eye == eye) writers[i].write(rows);
        }
      });
    }
    const TimedScope writing{measurements_.write_ms};
    for (const LayerWriter& writer : writers) writer.finish();
    std::for_each(files.rbegin(), files.rend(), [](OutputFile& file) { file.commit(); });
    outcome_.outputs.insert(outcome_.outputs.end(), paths.begin(), paths.end());
  }

  void write_animation(const Scene& start, const Variant& variant) {
    if (!side_layers(start).empty()) warn_of_side_files("since it is animated");
    const std::string path = plan_.first_path(input_, variant);
    prepare_path(path);
    OutputFile file(path);
    const Animation animation{picture_width(start), start.image.height, plan_.turntable.frames,
                              plan_.turntable.frame_milliseconds};
    const auto writer = make_animation_writer(animation, plan_.encode, sink_to(file));
    Image picture(animation.width, animation.height);
    for (int frame = 0; frame < animation.frame_count; ++frame) {
      draw(frame_of(start, frame), Eye::left, [&](const Frame& rows) {
        std::copy(rows.color.pixels.begin(), rows.color.pixels.end(), picture.row(rows.top));
      });
      const TimedScope writing{measurements_.write_ms};
      writer->write_frame(picture);
    }
    const TimedScope writing{measurements_.write_ms};
    writer->finish();
    file.commit();
    outcome_.outputs.push_back(path);
  }

  const Input& input_;
  const PicturePlan& plan_;
  const OutputClaims& claims_;
  LoadContext& context_;
  Outcome& outcome_;
  Outcome::Measurements& measurements_;
  std::optional<SceneSource> source_;
  BlankPictureCheck blank_check_;  // of the present variant
};

}  // namespace

void make_pictures(const Input& input, const PicturePlan& plan, const OutputClaims& claims,
                   LoadContext& context, Outcome& outcome) {
  PictureMaker(input, plan, claims, context, outcome).make_all();
}

Scene turned_scene(Scene scene, double degrees) {
  for (Pass& pass : scene.passes) {
    Camera& camera = pass.camera;
    if (camera.eye) {
      camera.eye =
          transform_point(rotation(camera.up, degrees, camera.target.value_or(DVec3(0))), *camera.eye);
    } else {
      camera.orbit = orbit_of(camera);
      camera.orbit->azimuth_degrees += degrees;
      camera.steady = true;
    }
  }
  return scene;
}

}  // namespace rastr

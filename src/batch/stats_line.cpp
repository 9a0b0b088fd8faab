#include "batch/stats_line.h"

#include <array>

#include "platform/json_text.h"
#include "platform/number_text.h"

namespace rastr {

std::string stats_line(const std::string& input, const Outcome& outcome) {
  constexpr std::array status_names{"ok", "skipped", "differs", "error"};
  const Outcome::Measurements& measurements = outcome.measurements;
  JsonObject line;
  line.add_text("input", input)
      .add_text("output", outcome.outputs.empty() ? "" : outcome.outputs.front())
      .add_text("status", status_names.at(static_cast<size_t>(outcome.status)))
      .add_text("error", outcome.error)
      .add_count("triangles", measurements.triangles)
      .add("load_ms", fixed_text(measurements.load_ms, 3))
      .add("render_ms", fixed_text(measurements.render_ms, 3))
      .add("write_ms", fixed_text(measurements.write_ms, 3));
  if (measurements.repeat > 1) {
    line.add_count("repeat", measurements.repeat)
        .add("render_total_ms", fixed_text(measurements.render_total_ms, 3));
  }
  line.add_count("submitted", measurements.counts.submitted)
      .add_count("frustum_culled", measurements.counts.frustum_culled)
      .add_count("portal_culled", measurements.counts.portal_culled)
      .add_count("occlusion_culled", measurements.counts.occlusion_culled)
      .add_count("back_face_culled", measurements.counts.back_face_culled)
      .add_texts("outputs", outcome.outputs)
      .add_texts("warnings", outcome.warnings);
  return line.json() + "\n";
}

}  // namespace rastr

#pragma once

#include <span>
#include <string>
#include <vector>

#include "image/text/text.h"
#include "render/camera/subject.h"
#include "render/data/view.h"
#include "scene/label.h"

namespace rastr {

// A label as one view shows it, in pixels from the picture's top left corner.
struct Mark {
  Mark(const Label& label, std::string words, const Rect& area);

  void add_line(DVec2 from, DVec2 to);
  // Its tip is at `tip`, and it points along the unit vector `direction`.
  void add_arrowhead(DVec2 tip, DVec2 direction);
  void add_dot(DVec2 center);
  double arrow_length() const { return 0.45 * style.size + 3 * line_width; }
  // Call it once the anchor and direction of `style` are settled.
  void place_text(DVec2 at);
  // Where place_text() would put the text, with its halo.
  Bounds text_box(DVec2 at) const;

  Rect clip;
  TextStyle style;
  double line_width;
  std::string text;
  DVec2 text_size;
  DVec2 position{0};
  Path lines;
  Bounds box;  // around all that it draws, with z = 0
};

// Where a view puts points of the world.
struct Projector {
  Projector(const View& view, int picture_height);

  // Nothing for a point behind the eye.
  std::optional<DVec2> project(DVec3 point) const;

  DMat4 window_from_world;
  int height;
  Rect area;  // the viewport, from the top left
};

// What labels keep clear of.
struct LabelledSubject {
  SubjectBox held;      // over a whole sequence of frames, so that labels do not wander
  SubjectBox measured;  // as it is now
};

inline bool is_in_world(const Label& label) {
  return label.kind != LabelKind::on_picture && label.kind != LabelKind::at_side;
}

// From window coordinates to those of an image, or back.
inline Rect flipped(const Rect& rect, int height) {
  return {rect.x, height - rect.y_end(), rect.width, rect.height};
}

// ---- callouts.cpp

Mark mark_on_picture(const Label& label, int picture_height);

// The marks of labels that are in the world. One whose point is out of view is dropped, unless `keeps_all`.
// Free texts are placed as `both_eyes` sees them, so that a stereo pair agrees.
std::vector<Mark> marks_in_world(std::span<const Label* const> labels, const Projector& projector,
                                 const Projector& both_eyes, const LabelledSubject& labelled,
                                 bool keeps_all = false);

// ---- dimensions.cpp

void add_dimension(const Label& label, const Projector& projector, const SubjectBox& subject,
                   std::vector<Mark>& marks);
void add_overall_size(const Label& label, const Projector& projector, const SubjectBox& subject,
                      std::vector<Mark>& marks);

// ---- marks.cpp

// On the rows of the picture that start at `top`.
void draw_marks(const std::vector<Mark>& marks, Image& rows, int top);

}  // namespace rastr

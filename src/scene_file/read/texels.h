#pragma once

#include <memory>

#include "scene_file/read/reading.h"
#include "texture/bitmap.h"

namespace rastr::scene_format {

// Where a texture's texels come from: files, inline rows, ramps, and stacks of them.
extern const Type a_ramp_stop;
extern const Type a_slice;
extern const Type a_frame;
inline constexpr Type a_pixel_row = list_of(a_color, 1);
inline constexpr Type pixel_rows = list_of(a_pixel_row, 1);

// These are null when files are not being loaded.
BitmapPtr read_image_file(const Node& name, Reading& reading);
BitmapPtr read_volume(const Node& slices, Reading& reading);
BitmapPtr read_frame(const Node& frame, Reading& reading);

BitmapPtr read_pixels(const Node& rows, Reading& reading);
BitmapPtr read_ramp(const Node& stops, Reading& reading);

}  // namespace rastr::scene_format

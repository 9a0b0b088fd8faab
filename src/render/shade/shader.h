#pragma once

#include "render/data/band.h"
#include "render/shade/lights.h"
#include "render/shade/sampling.h"

HWY_BEFORE_NAMESPACE();
namespace rastr::RASTR_SIMD {

// Shades batches of fragments. The opaque and the forward path both use it, and so give the same colours.
class Shader {
 public:
  Shader(const BandJob& job, const Shot& shot);

  // `fragments` is padded, and outlives the calls below.
  void shade(const Draw& draw, const Fragments& fragments);

  // The source colour for one of the band's colour buffers: from 0 to 1, with straight alpha.
  const Rgba& color(size_t buffer);
  // 1 for the fragments that a draw which discards keeps, and 0 for the rest.
  const LaneArray& kept() const { return kept_; }
  // Gives the band's distance, normal and id buffers fragment i.
  void write_pixel_outputs(int i, int pixel) const;

 private:
  bool shade_for_feedback();
  void find_base_color();
  void settle_alpha();
  void cut_out_glass();
  void find_geometry(const Barycentrics& barycentrics);
  void face_the_viewer();
  void find_material();
  void light_corners();
  void light();
  void find_emission();
  bool maps_tones() const;
  bool shades_in_one_step() const;
  void combine();
  void combine_and_tone_map();
  void write_g_buffer();
  void add_fog();

  const BandJob& job_;
  const Shot& shot_;
  float spacing_;
  const Draw* draw_ = nullptr;
  const Fragments* fragments_ = nullptr;
  bool lit_ = false;
  bool layered_ = false;  // shaded by reflect_layered()
  Interpolants interpolants_;
  MapReader maps_{interpolants_};
  SurfacePoints points_;
  LaneArray3 true_position_;  // for the depth output, where affine interpolation warps the points' own
  LayerPoints layers_;
  Reflected reflected_;
  LaneArray3 clearness_;
  LaneArray kept_;
  Rgba color_, target_color_;
};

}  // namespace rastr::RASTR_SIMD
HWY_AFTER_NAMESPACE();

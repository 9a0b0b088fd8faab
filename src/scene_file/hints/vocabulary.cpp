#include "scene_file/hints/vocabulary.h"

#include <algorithm>

#include "platform/strings.h"

namespace rastr::scene_format {
namespace {

constexpr std::string_view a_turn = R"({"axis": [0, 1, 0], "angle": 90})";
constexpr std::string_view in_degrees = "Angles are in degrees";
constexpr std::string_view needs_pbr = R"(It needs "shading": "pbr")";
constexpr std::string_view half_clear = "[1, 1, 1, 0.5]";
constexpr std::string_view alpha_is_fourth = "A colour's fourth number is its opacity";

constexpr KeySynonym key_synonym_table[] = {
    {"scene", "background backgroundcolor backgroundcolour bg bgcolor clearcolor", "image/background"},
    {"scene", "size resolution output render renderer canvas film", "image",
     R"({"width": 800, "height": 600})"},
    {"scene", "samples msaa aa antialiasing", "image/antialias"},
    {"scene", "tonemapping viewtransform", "image/tone_map"},
    {"scene", "object nodes children models entities items shapes scene", "objects"},
    {"scene", "mesh model geometry file", "objects/0/mesh"},
    {"scene", "material", "objects/0/material"},
    {"scene", "geometries", "meshes"},
    {"scene", "cameras", "camera"},
    {"scene", "light lamp lamps lighting", "lights"},
    {"scene", "fov fieldofview", "camera/projection/fov"},
    {"scene", "environment env envmap environmentmap hdri hdr sky skybox world ibl", "lights",
     R"([{"type": "environment", "file": "sky.hdr"}])"},
    {"scene", "ambient ambientlight", "lights", R"([{"type": "ambient", "intensity": 0.3}])"},
    {"scene", "shadow shadowmap castshadow castshadows", "shadows", "true"},
    {"scene", "floor groundplane groundshadow shadowcatcher contactshadows", "ground", "true"},
    {"scene", "grid gridhelper", "ground/grid", "true"},
    {"scene", "ao ssao gtao", "ambient_occlusion"},
    {"scene", "label annotations annotation callouts texts", "labels"},
    {"scene", "text title caption", "labels/0/text"},
    {"scene", "animation animations keys tracks timeline", "keyframes",
     R"({"/camera/azimuth": [[0, 0], [2, 90]]})"},
    {"scene", "frames fps framerate duration", "", "",
     "The flags --frames and --fps set the length of an animation"},
    {"scene", "dof depthoffield", "exposure/aperture", "0.1"},
    {"scene", "motionblur", "exposure", "true"},

    {"image", "size resolution", "", "", R"(Write "width": 800, "height": 600)"},
    {"image", "w resolutionx", "width"},
    {"image", "h resolutiony", "height"},
    {"image", "backgroundcolor backgroundcolour bg bgcolor clearcolor color", "background"},
    {"image", "transparent alpha filmtransparent", "background", R"("transparent")"},
    {"image", "samples msaa aa antialiasing supersample", "antialias"},
    {"image", "tonemapping viewtransform", "tone_map"},
    {"image", "exposure tonemappingexposure", "tone_map/exposure"},
    {"image", "outputcolorspace", "color_space"},
    {"image", "file path output filename format", "", "", "The flag -o names the picture's file and format"},

    {"camera", "position pos location translation from lookfrom origin", "eye"},
    {"camera", "lookat look at to center centre aim pointat", "target"},
    {"camera", "rotation rotationeuler quaternion direction dir forward", "target", "[0, 0, 0]",
     "A camera is aimed at a point"},
    {"camera", "fov fovy fieldofview vfov", "projection/fov"},
    {"camera", "yfov angle lens focallength", "projection/fov", "45",
     "That is the vertical field of view in degrees"},
    {"camera", "znear clipstart nearclip", "projection/near"},
    {"camera", "zfar clipend farclip", "projection/far"},
    {"camera", "orthographic ortho", "projection/type", R"("orthographic")"},
    {"camera", "perspective", "projection/type", R"("perspective")"},
    {"camera", "orthoscale", "projection/height"},
    {"camera", "aspect aspectratio width", "", "",
     "The aspect ratio is that of the image's width and height"},
    {"camera", "yaw heading theta", "azimuth"},
    {"camera", "pitch tilt", "elevation"},
    {"camera", "zoom distance padding", "margin", "0.1", R"(Or place the camera with "eye")"},
    {"camera", "upvector upaxis", "up"},
    {"camera", "aperture dof fstop", "scene:exposure/aperture", "0.1"},
    {"camera", "focus focusdistance", "scene:exposure/focus"},
    {"projection", "fovy fieldofview vfov", "fov"},
    {"projection", "yfov lens focallength", "fov", "45", "That is the vertical field of view in degrees"},
    {"projection", "znear clipstart", "near"},
    {"projection", "zfar clipend", "far"},
    {"projection", "orthoscale size", "height"},
    {"projection", "aspect aspectratio", "", "", "The aspect ratio is that of the image's width and height"},

    {"object", "color colour basecolor diffuse diffusecolor albedo", "material/color"},
    {"object", "opacity alpha transparent transparency", "material/color", half_clear, alpha_is_fourth},
    {"object", "position pos location translation offset center", "transform/0/translate"},
    {"object", "rotation rotationeuler euler quaternion orientation", "transform/0/rotate", a_turn,
     in_degrees},
    {"object", "size dimensions", "transform/0/scale"},
    {"object", "radius", "transform/0/scale", "2", "A built-in shape is 1 unit wide"},
    {"object", "transforms", "transform"},
    {"object", "geometry geom model data type kind src path url", "mesh"},
    {"object", "castshadow castshadows shadow shadows visibleshadow", "casts_shadow"},
    {"object", "receiveshadow receiveshadows", "scene:shadows", "true", "Every object receives shadows"},
    {"object", "outline outlines silhouette freestyle", "edges/silhouette", "true"},
    {"object", "frame fitcamera inframe framing", "framed"},
    {"object", "visible hidden hide hiderender", "", "", "To hide an object, leave it out"},
    {"object", "objects nodes child", "children"},
    {"object", "parent", "", "", R"(List the object in its parent's "children")"},
    {"object", "id", "name"},
    {"object", "label text", "scene:labels/0/text"},
    {"object", "clip cut slice clippingplanes", "section/plane", "[1, 0, 0, 0]"},
    {"step", "position pos location translation move offset", "translate"},
    {"step", "rotation rotationeuler euler quaternion", "rotate", a_turn, in_degrees},
    {"step", "rotatex", "rotate", R"({"axis": [1, 0, 0], "angle": 90})", in_degrees},
    {"step", "rotatey", "rotate", a_turn, in_degrees},
    {"step", "rotatez", "rotate", R"({"axis": [0, 0, 1], "angle": 90})", in_degrees},
    {"step", "size scaling", "scale"},
    {"rotation", "degrees deg", "angle"},
    {"rotation", "x y z radians", "", "", R"(Write {"axis": [0, 1, 0], "angle": 90}, in degrees)"},

    {"mesh", "path src url uri filename filepath model", "file"},
    {"mesh", "type kind geometry", "shape"},
    {"mesh", "vertices verts points", "positions"},
    {"mesh", "faces triangles index", "indices"},
    {"mesh", "uv texcoords texcoord0", "uvs"},
    {"mesh", "mode", "primitive"},
    {"mesh", "radius size width height depth", "object:transform/0/scale", "[2, 1, 2]",
     "A built-in shape is 1 unit wide"},
    {"mesh", "position location translation center", "object:transform/0/translate"},
    {"mesh", "color colour", "object:material/color"},
    {"mesh", "widthsegments radialsegments subdivisions resolution", "segments"},
    {"mesh", "normalize normalise", "fit"},

    {"material", "basecolor basecolorfactor diffuse diffusecolor albedo kd", "color"},
    {"material", "map diffusemap colormap basecolortexture basecolormap albedomap image file",
     "texture/file"},
    {"material", "opacity alpha transparent transparency", "color", half_clear, alpha_is_fourth},
    {"material", "metallic metallicfactor metal", "metalness", "", needs_pbr},
    {"material", "roughnessfactor", "roughness"},
    {"material", "pbrmetallicroughness pbr", "shading", R"("pbr")",
     R"(Its "color", "metalness" and "roughness" go beside that)"},
    {"material", "type model shader", "shading"},
    {"material", "flatshading", "shading", R"("flat")"},
    {"material", "unlit", "shading", R"("unlit")"},
    {"material", "emission emissioncolor emissivefactor emissivecolor", "emissive"},
    {"material", "emissiveintensity emissionstrength", "emissive_strength"},
    {"material", "emissivetexture", "emissive_map"},
    {"material", "normaltexture normal", "normal_map"},
    {"material", "aomap occlusiontexture", "occlusion_map"},
    {"material", "aomapintensity", "occlusion_strength"},
    {"material", "alphamap", "opacity_map"},
    {"material", "alphatest", "alpha_cutoff", "", R"(It needs "alpha_mode": "mask")"},
    {"material", "doublesided side twosided", "single_sided", "false", "That is the default"},
    {"material", "backfaceculling", "single_sided"},
    {"material", "specularcolor ks", "specular"},
    {"material", "specularintensity specularfactor", "specular_strength", "", needs_pbr},
    {"material", "coat coatweight clearcoatfactor", "clearcoat", "", needs_pbr},
    {"material", "transmissionfactor transmissionweight glass", "transmission", "", needs_pbr},
    {"material", "sheencolor sheencolorfactor", "sheen", "", needs_pbr},
    {"material", "wireframe", "object:wireframe"},
    {"material", "envmap", "scene:lights", R"([{"type": "environment", "file": "sky.hdr"}])"},
    {"texture", "image path src url uri source filename", "file"},
    {"texture", "wraps wrapt wrapping extension", "wrap"},
    {"texture", "minfilter magfilter interpolation", "filter"},
    {"texture", "repeat tiling scale", "transform/0/scale"},
    {"texture", "offset", "transform/0/translate"},
    {"texture", "type pattern", "procedural"},

    {"light", "kind", "type"},
    {"light", "energy power strength brightness", "intensity", "1", "1 lights a white surface to white"},
    {"light", "castshadow castshadows castsshadow useshadow", "shadow"},
    {"light", "location translation", "position"},
    {"light", "target lookat rotationeuler", "direction", "[1, -2, -1]",
     "That is the way that the light travels"},
    {"light", "distance", "range"},
    {"light", "decay falloff", "attenuation", "[0, 0, 1]"},
    {"light", "outerconeangle spotsize cone", "angle", "30", in_degrees},
    {"light", "innerconeangle penumbra spotblend", "inner_angle", "20", in_degrees},
    {"light", "hdri hdr map envmap texture image path url", "file"},
    {"shadow", "mapsize resolution", "size"},
    {"shadow", "radius blur soft", "softness"},
    {"ground", "color colour material", "", "",
     R"(The ground itself is invisible. For a floor, add an object with "mesh": "plane" and "framed": false)"},
    {"ground", "opacity", "shadow"},
    {"edges", "outline outlines contour contours", "silhouette"},
    {"edges", "dashed dash hiddenlines", "hidden"},
    {"edges", "thickness linewidth", "width"},
    {"edges", "threshold thresholdangle creaseangle", "angle"},
    {"fog", "near", "start"},
    {"fog", "far", "end"},

    {"label", "position pos location point anchor target", "at"},
    {"label", "label name title caption content string body", "text"},
    {"label", "fontsize textsize height", "size"},
    {"label", "outline stroke background", "halo"},
    {"label", "arrow", "leader", R"("arrow")"},
    {"label", "line pointer", "leader", "true"},
    {"label", "start", "from"},
    {"label", "end", "to"},
    {"label", "units", "unit"},
    {"label", "precision digits", "decimals"},
    {"label", "textalign", "align"},
};

struct WordSynonym {
  std::string_view own;
  std::string_view words;
};

constexpr WordSynonym word_synonym_table[] = {
    {"box", "cube cuboid block"},
    {"sphere", "ball uvsphere icosphere globe"},
    {"plane", "quad square rectangle rect floor ground grid"},
    {"torus", "donut doughnut"},
    {"cylinder", "tube rod"},
    {"directional", "sun sunlight distant dir"},
    {"point", "omni bulb lamp"},
    {"environment", "hemisphere hemi hdri hdr sky world dome ibl env"},
    {"orthographic", "ortho parallel"},
    {"pbr", "standard physical principled principledbsdf metallicroughness"},
    {"unlit", "basic emission shadeless constant"},
    {"phong", "lambert blinn blinnphong smooth diffuse"},
    {"aces", "acesfilmic filmic"},
    {"neutral", "khronospbrneutral pbrneutral khronos"},
    {"none", "no off linear"},
    {"bilinear", "linear"},
    {"trilinear", "linearmipmaplinear mipmap"},
    {"nearest", "closest"},
    {"clamp", "clamptoedge extend"},
    {"mirror", "mirroredrepeat"},
    {"blend", "transparent alphablend"},
    {"mask", "clip alphaclip cutout"},
    {"checker", "checkerboard chessboard"},
    {"right", "side"},
    {"top", "plan above"},
    {"back", "rear"},
    {"isometric", "iso"},
    {"three_quarter", "perspective"},
    {"center", "centre middle"},
    {"raw", "linear noncolor"},
};

bool has_word(std::string_view words, const std::string& word) {
  const std::vector<std::string> list = split(words, ' ');
  return std::ranges::find(list, word) != list.end();
}

// THREE.MeshStandardMaterial becomes "standard".
std::string without_affixes(std::string word) {
  for (const std::string_view prefix : {"three", "gl", "mesh"}) {
    if (word.starts_with(prefix)) word.erase(0, prefix.size());
  }
  for (const std::string_view suffix :
       {"geometry", "buffer", "light", "camera", "material", "wrapping", "filter", "tonemapping"}) {
    if (word.ends_with(suffix)) word.erase(word.size() - suffix.size());
  }
  return word;
}

}  // namespace

std::span<const KeySynonym> key_synonyms() {
  return key_synonym_table;
}

std::string plain_form(std::string_view word) {
  std::string plain = to_lower(std::string(word));
  std::erase_if(plain, [](char c) { return c == '_' || c == '-' || c == ' ' || c == '.'; });
  return plain;
}

const KeySynonym* find_key_synonym(std::string_view record, std::string_view key) {
  const std::string plain = plain_form(key);
  for (const KeySynonym& entry : key_synonym_table) {
    if (entry.record == record && has_word(entry.words, plain)) return &entry;
  }
  return nullptr;
}

std::string_view translate_word(std::string_view word, Words known) {
  for (const std::string& plain : {plain_form(word), without_affixes(plain_form(word))}) {
    for (const std::string_view own : known) {
      if (plain_form(own) == plain) return own;
    }
    for (const WordSynonym& entry : word_synonym_table) {
      if (has_word(entry.words, plain) && std::ranges::find(known, entry.own) != known.end())
        return entry.own;
    }
  }
  return {};
}

std::string_view remedy_for_unread(std::string_view record, std::string_view key, std::string_view where) {
  if (record == "light" && key == "position" && where.ends_with("directional"))
    return R"(write the way that its light travels, as in "direction": [1, -2, -1])";
  if (record == "light" && key == "direction" && where.ends_with("point")) return R"(write "type": "spot")";
  if (record != "material" || key == "specular_map" || !where.ends_with("phong shading")) return {};
  return R"(write "shading": "pbr")";
}

}  // namespace rastr::scene_format

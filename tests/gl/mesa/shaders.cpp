#include "gl/mesa/shaders.h"

#include <array>
#include <cmath>
#include <cstdio>
#include <glm/trigonometric.hpp>
#include <stdexcept>

#include "gl/mesa/srgb.h"

namespace rastr::mesa {
namespace {

std::string glsl(double value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "(%.9e)", value);
  return text.data();
}

template <int Count, class T>
std::string glsl(const glm::vec<Count, T>& vector) {
  std::string text = "vec" + std::to_string(Count) + "(";
  for (int i = 0; i < Count; ++i) text += glsl(vector[i]) + (i + 1 < Count ? ", " : ")");
  return text;
}

std::string glsl_comparison(const std::string& left, Comparison func, const std::string& right) {
  if (func == Comparison::never) return "false";
  if (func == Comparison::always) return "true";
  constexpr std::array operators{"", " < ", " == ", " <= ", " > ", " != ", " >= "};
  return left + operators.at(static_cast<size_t>(func)) + right;
}

constexpr const char* vertex_inputs = R"(
layout(location = 0) in vec4 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec4 color;
layout(location = 4) in float size;
layout(location = 5) in vec4 tangent;
layout(location = 0) uniform mat4 clip_from_mesh;
layout(location = 1) uniform mat4 view_from_mesh;
layout(location = 2) uniform mat3 view_from_normal;
invariant gl_Position;
)";

const std::string glsl_version = "#version 450 core\n";

// glTF's metallic-roughness model, times pi. What no light changes is worked out once.
constexpr const char* pbr_surface = R"(
vec3 v = normalize(-p);
vec3 f0 = mix(vec3(0.04), base.rgb, metalness);
vec3 matt = base.rgb * (0.96 * (1.0 - metalness));
float n_v = clamp(dot(n, v), 1e-3, 1.0);
float alpha = max(roughness, 0.04) * max(roughness, 0.04);
float alpha2 = alpha * alpha;
float view_masking = sqrt(n_v * n_v * (1.0 - alpha2) + alpha2);
)";

constexpr const char* pbr_ambient = R"(
float edge = 1.0 - n_v;
float grazing = edge * edge * (edge * edge) * edge * (1.0 - roughness) * (1.0 - roughness);
rgb += power * mix(matt + f0, vec3(1.0), grazing);
)";

// Lambert, and GGX with Smith's height-correlated masking, mixed by Schlick's Fresnel term.
constexpr const char* pbr_light = R"(
vec3 h = normalize(l + v);
float n_l = max(dot(n, l), 0.0);
float n_h = clamp(dot(n, h), 0.0, 1.0);
float spread = n_h * n_h * (alpha2 - 1.0) + 1.0;
float masking = n_l * view_masking + n_v * sqrt(n_l * n_l * (1.0 - alpha2) + alpha2);
float lobe = 0.5 * alpha2 / (spread * spread * masking);
float edge = 1.0 - dot(v, h);
rgb += power * n_l * mix(matt + f0 * lobe, vec3(lobe), edge * edge * (edge * edge) * edge);
)";

bool share_texels(const Texture& a, const Texture& b) {
  return a.frames == b.frames && a.filter == b.filter && a.wrap_u == b.wrap_u && a.wrap_v == b.wrap_v &&
         a.lod_bias == b.lod_bias && a.mapping == b.mapping && a.transform == b.transform;
}

class ShaderWriter {
 public:
  ShaderWriter(const Draw& draw, const std::vector<Light>& lights, const View& view,
               const ImageSettings& image)
      : draw_(draw),
        material_(draw.material),
        state_(*draw.state),
        lights_(lights),
        view_(view),
        image_(image) {}

  ShaderSource write() {
    place_vertex();
    find_base_color();
    test_alpha();
    light();
    add_fog();
    write_outputs();
    const std::string functions = lit() && material_.shading != Shading::pbr ? lighting_function() : "";
    return {glsl_version + vertex_inputs + vertex_head_ + functions + "void main() {\n" + vertex_ + "}\n",
            glsl_version + fragment_head_ + functions + "void main() {\n" + fragment_ + "}\n"};
  }

 private:
  std::string rgb(Color color) const { return glsl(Vec3(decoded(color, image_.color_space))); }
  std::string rgba(Color color) const { return glsl(decoded(color, image_.color_space)); }
  bool lit() const { return material_.shading != Shading::unlit && !draw_.mesh->normals.empty(); }
  bool glossy() const { return Vec3(material_.specular) != Vec3(0); }
  // Back faces that are culled need no code.
  bool two_sided() const {
    return draw_.mesh->primitive == Primitive::triangles && state_.cull != Cull::back;
  }

  // Hands `value` from the vertices to the fragments, and returns its name there.
  std::string vary(const std::string& type, const std::string& value) {
    std::string name = "varying" + std::to_string(varyings_++);
    const std::string mode = state_.interpolation == Interpolation::affine ? "noperspective " : "";
    vertex_head_ += mode + "out " + type + " " + name + ";\n";
    fragment_head_ += mode + "in " + type + " " + name + ";\n";
    vertex_ += name + " = " + value + ";\n";
    return name;
  }

  std::string fragment_position() {
    if (draw_.mesh->w.empty()) return vary("vec3", "placed.xyz");
    const std::string placed = vary("vec4", "placed");
    return "(" + placed + ".xyz / " + placed + ".w)";
  }

  std::string texture_coordinates() {
    if (uv_.empty()) uv_ = vary("vec2", "uv * " + glsl(material_.uv_scale));
    return uv_;
  }

  std::string fetch(MapUnit unit) {
    const std::string number = std::to_string(static_cast<int>(unit));
    fragment_head_ += "layout(binding = " + number + ") uniform sampler2D map" + number + ";\n";
    return "texture(map" + number + ", " + texture_coordinates() + ")";
  }

  void place_vertex() {
    vertex_ += "gl_Position = clip_from_mesh * position;\nvec4 placed = view_from_mesh * position;\n";
    if (!draw_.mesh->sizes.empty()) vertex_ += "gl_PointSize = size;\n";
    for (size_t i = 0; i < state_.clip_planes.size(); ++i) {
      const DVec4 plane = state_.clip_planes[i] * glm::inverse(view_.view_from_world);
      vertex_ += "gl_ClipDistance[" + std::to_string(i) + "] = dot(" + glsl(plane) + ", placed);\n";
    }
  }

  void find_base_color() {
    fragment_ += "vec4 base = " + rgba(material_.color) + ";\n";
    if (material_.vertex_colors && !draw_.mesh->colors.empty()) {
      fragment_ += "base *= " + vary("vec4", "color") + ";\n";
    }
    if (material_.texture) fragment_ += "base *= " + fetch(MapUnit::color) + ";\n";
  }

  void test_alpha() {
    if (material_.alpha_mode == AlphaMode::mask) {
      fragment_ += "if (base.a < " + glsl(material_.alpha_cutoff) + ") discard;\n";
    }
    if (const auto& test = state_.alpha_test) {
      fragment_ += "if (!(" + glsl_comparison("base.a", test->func, glsl(test->ref)) + ")) discard;\n";
    }
  }

  // Sets `l`, the unit vector towards the light, and `power`.
  std::string light_arrival(const Light& light) const {
    const DMat4 view_from_light = light.space == LightSpace::world ? view_.view_from_world : DMat4(1);
    const DVec3 axis = glm::normalize(DMat3(view_from_light) * light.direction);
    std::string code = "vec3 power = " + rgb(light.color) + " * " + glsl(light.intensity) + ";\n";
    if (light.type == LightType::directional) return code + "vec3 l = " + glsl(-axis) + ";\n";

    code += "vec3 l = " + glsl(DVec3(view_from_light * DVec4(light.position, 1))) + " - p;\n";
    code += "float square = dot(l, l);\nfloat nearness = inversesqrt(square);\nl *= nearness;\n";
    code += "power /= dot(" + glsl(light.attenuation) + ", vec3(1.0, square * nearness, square));\n";
    if (light.type == LightType::point) return code;

    const auto cosine = [](double degrees) { return glsl(std::cos(glm::radians(degrees))); };
    code += "float along = dot(l, " + glsl(-axis) + ");\n";
    code += light.inner_angle_degrees ? "power *= smoothstep(" + cosine(light.angle_degrees) + ", " +
                                            cosine(*light.inner_angle_degrees) + ", along);\n"
                                      : "power *= step(" + cosine(light.angle_degrees) + ", along);\n";
    if (light.exponent != 0) code += "power *= pow(max(along, 0.0), " + glsl(light.exponent) + ");\n";
    return code;
  }

  std::string ambient_power(const Light& light) const {
    return rgb(light.color) + " * " + glsl(light.intensity);
  }

  std::string lighting_function() const {
    std::string code = "void gather(vec3 p, vec3 n, out vec3 diffuse, out vec3 gloss) {\n";
    code += "diffuse = gloss = vec3(0.0);\n";
    code += "vec3 v = normalize(-p);\n";
    for (const Light& light : lights_) {
      if (light.type == LightType::ambient) {
        code += "diffuse += " + ambient_power(light) + ";\n";
        continue;
      }
      code +=
          "{\n" + light_arrival(light) + "float facing = dot(n, l);\ndiffuse += power * max(facing, 0.0);\n";
      if (glossy()) {
        code += "float peak = pow(max(dot(n, normalize(l + v)), 0.0), " + glsl(material_.shininess) + ");\n";
        code += "gloss += power * (facing > 0.0 ? peak : 0.0);\n";
      }
      code += "}\n";
    }
    return code + "}\n";
  }

  void light_vertices() {
    vertex_ += "vec3 n = normalize(view_from_normal * normal), diffuse, gloss;\n";
    for (const std::string side : {"", "-"}) {
      if (side == "-" && !two_sided()) break;
      vertex_ += "gather(placed.xyz / placed.w, " + side + "n, diffuse, gloss);\n";
      fragment_ += side == "-" ? "if (!gl_FrontFacing) {\n" : "{\n";
      fragment_ += "diffuse = " + vary("vec3", "diffuse") + ";\n";
      fragment_ += "gloss = " + vary("vec3", "gloss") + ";\n}\n";
    }
  }

  // Sets `along_u` and `side`, the sign of the bitangent: from the mesh's tangents, or else from derivatives.
  void find_tangent() {
    if (!draw_.mesh->tangents.empty()) {
      const std::string side = "tangent.w * " + glsl(glm::determinant(draw_.view_from_mesh) < 0 ? -1 : 1);
      const std::string given =
          vary("vec4", "vec4(normalize(mat3(view_from_mesh) * tangent.xyz), " + side + ")");
      fragment_ += "vec3 along_u = " + given + ".xyz;\nfloat side = " + given + ".w;\n";
      return;
    }
    const std::string uv = texture_coordinates();
    fragment_ +=
        "mat2x3 along = mat2x3(dFdx(p), dFdy(p)) * inverse(mat2(dFdx(" + uv + "), dFdy(" + uv + ")));\n";
    fragment_ +=
        "vec3 along_u = along[0];\nfloat side = dot(cross(n, along_u), along[1]) < 0.0 ? -1.0 : 1.0;\n";
  }

  void apply_normal_map() {
    find_tangent();
    fragment_ += "vec3 t = normalize(along_u - n * dot(n, along_u));\n";
    fragment_ += "vec3 tilt = " + fetch(MapUnit::normal) + ".xyz * 2.0 - 1.0;\n";
    fragment_ += "tilt.xy *= " + glsl(material_.normal_scale) + ";\n";
    fragment_ += "n = normalize(t * tilt.x + cross(n, t) * (side * tilt.y) + n * max(tilt.z, 1e-3));\n";
  }

  // Sets `p`, the position, and `n`, the normal on the side that is seen.
  void find_surface() {
    fragment_ += "vec3 n = normalize(" + vary("vec3", "normalize(view_from_normal * normal)") + ");\n";
    fragment_ += "vec3 p = " + fragment_position() + ";\n";
    if (material_.normal_map) apply_normal_map();
    if (two_sided()) fragment_ += "n = gl_FrontFacing ? n : -n;\n";
  }

  void light_fragments() {
    find_surface();
    fragment_ += "gather(p, n, diffuse, gloss);\n";
  }

  void find_roughness_and_metalness() {
    const auto channel = [](const TexturePtr& map) {
      return std::string(".") + "rgba"[static_cast<int>(map->channel)];
    };
    fragment_ += "float roughness = " + glsl(material_.roughness) +
                 ", metalness = " + glsl(material_.metalness) + ";\n";
    if (material_.roughness_map) {
      fragment_ += "vec4 finish = " + fetch(MapUnit::roughness) + ";\n";
      fragment_ += "roughness *= finish" + channel(material_.roughness_map) + ";\n";
    }
    if (material_.metalness_map) {
      const bool has_own = maps_of(material_)[static_cast<int>(MapUnit::metalness)] != nullptr;
      fragment_ += "metalness *= " + (has_own ? fetch(MapUnit::metalness) : "finish") +
                   channel(material_.metalness_map) + ";\n";
    }
  }

  void light_metallic_roughness() {
    if (material_.layers || material_.occlusion_map || material_.emissive_map || material_.bump_map)
      throw std::runtime_error(
          "the Mesa driver's pbr has no layers, and no occlusion, emissive or bump maps");
    find_surface();
    find_roughness_and_metalness();
    fragment_ += pbr_surface;
    for (const Light& light : lights_) {
      fragment_ += light.type == LightType::ambient
                       ? "{\nvec3 power = " + ambient_power(light) + ";" + pbr_ambient
                       : "{\n" + light_arrival(light) + pbr_light;
      fragment_ += "}\n";
    }
  }

  void light() {
    if (!lit()) {
      fragment_ += "vec3 rgb = base.rgb;\n";
      return;
    }
    for (const Light& light : lights_) {
      if (light.type == LightType::environment || light.shadow)
        throw std::runtime_error("the Mesa driver has no environment light or shadows");
    }
    fragment_ += "vec3 rgb = " + rgb(material_.emissive) + " * " + glsl(material_.emissive_strength) + ";\n";
    if (material_.shading == Shading::pbr) {
      light_metallic_roughness();
      return;
    }
    fragment_ += "vec3 diffuse, gloss;\n";
    material_.shading == Shading::gouraud ? light_vertices() : light_fragments();
    fragment_ += "rgb = rgb + base.rgb * diffuse + " + rgb(material_.specular) + " * gloss;\n";
  }

  void add_fog() {
    if (!state_.fog) return;
    const Fog& fog = *state_.fog;
    fragment_ += "float away = abs(" + fragment_position() + ".z);\n";
    fragment_ += "float thickness = " + glsl(fog.density) + " * away;\n";
    const std::string clear = fog.mode == FogMode::linear
                                  ? "(" + glsl(fog.end) + " - away) / " + glsl(fog.end - fog.start)
                              : fog.mode == FogMode::exp ? "exp(-thickness)"
                                                         : "exp(-thickness * thickness)";
    fragment_ += "rgb = mix(" + rgb(fog.color) + ", clamp(rgb, 0.0, 1.0), clamp(" + clear + ", 0.0, 1.0));\n";
  }

  void write_outputs() {
    if (state_.logic_op && image_.color_space == ColorSpace::srgb) {
      // OpenGL has no logic operations on an sRGB target, so the draw treats it as a plain one.
      fragment_ += "rgb = mix(1.055 * pow(rgb, vec3(1.0 / 2.4)) - 0.055, 12.92 * rgb, ";
      fragment_ += "lessThanEqual(rgb, vec3(0.0031308)));\n";
    }
    fragment_head_ += "layout(location = 0, index = 0) out vec4 first;\n";
    fragment_ +=
        draw_.coverage == Coverage::opaque ? "first = vec4(rgb, 1.0);\n" : "first = vec4(rgb, base.a);\n";
    if (state_.blend) {
      fragment_head_ += "layout(location = 0, index = 1) out vec4 second;\n";
      fragment_ += "second = " + rgba(material_.second_color) + ";\n";
    }
  }

  const Draw& draw_;
  const Material& material_;
  const State& state_;
  const std::vector<Light>& lights_;
  const View& view_;
  const ImageSettings& image_;
  std::string vertex_head_, vertex_, fragment_head_, fragment_;
  std::string uv_;  // the varying, once a map needs it
  int varyings_ = 0;
};

}  // namespace

BoundMaps maps_of(const Material& material) {
  const Texture* roughness = material.roughness_map.get();
  const Texture* metalness = material.metalness_map.get();
  if (roughness != nullptr && metalness != nullptr && share_texels(*roughness, *metalness))
    metalness = nullptr;
  return {material.texture.get(), material.normal_map.get(), roughness, metalness};
}

ShaderSource depth_shaders() {
  return {glsl_version + vertex_inputs + "void main() { gl_Position = clip_from_mesh * position; }\n",
          glsl_version + "void main() {}\n"};
}

ShaderSource write_shaders(const Draw& draw, const std::vector<Light>& lights, const View& view,
                           const ImageSettings& image) {
  return ShaderWriter(draw, lights, view, image).write();
}

}  // namespace rastr::mesa

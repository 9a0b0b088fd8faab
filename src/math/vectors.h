#pragma once

// World space is right-handed with +y up. Matrices act on column vectors and are named destination first, so
// clip_from_view * view_from_world reads right. GLM indexes them as m[column][row].
// Use GLM for arithmetic only: its rotate() and perspective() call libm, whose last bit varies by CPU.

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/mat3x3.hpp>
#include <glm/mat4x4.hpp>
#include <glm/matrix.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <glm/vec4.hpp>

namespace rastr {

using Vec2 = glm::vec2;
using Vec3 = glm::vec3;
using Vec4 = glm::vec4;
using DVec2 = glm::dvec2;
using DVec3 = glm::dvec3;
using DVec4 = glm::dvec4;
using Mat3 = glm::mat3;
using Mat4 = glm::mat4;
using DMat3 = glm::dmat3;
using DMat4 = glm::dmat4;

}  // namespace rastr

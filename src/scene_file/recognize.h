#pragma once

#include <string>
#include <string_view>

namespace rastr {

enum class InputKind { scene, model, image, unknown };

// By content, and then by name. recognize_model() tells a model's format, or why an unknown file is none.
InputKind recognize_input(const std::string& path, std::string_view bytes);
// The first of its tests, for a caller that takes anything else for a model.
bool is_scene_file(const std::string& path, std::string_view bytes);

// Whether the bytes are a scene rather than a model. glTF is JSON too.
bool looks_like_scene(std::string_view bytes);

// What a JSON file in a folder is, by its outer keys. One that is broken may be a scene.
enum class JsonPurpose { scene, schema, other };
JsonPurpose purpose_of_json(std::string_view bytes);

}  // namespace rastr

#include "formats/prepare_model.h"

#include <algorithm>
#include <bit>
#include <map>

#include "formats/files/asset_cache.h"
#include "formats/files/references.h"
#include "formats/model/material_recipe.h"
#include "formats/model_archive.h"
#include "formats/shelf_layout.h"
#include "platform/number_text.h"
#include "platform/parallel.h"
#include "platform/path_text.h"

namespace rastr {
namespace {

// Puts a model's parts in a group. Those that have no name take the group's.
void group_parts(Model& model, const std::string& name) {
  PartPtr root = make_part(name);
  std::map<std::pair<PartPtr, bool>, PartPtr> moved;
  const std::function<PartPtr(const PartPtr&, bool)> move = [&](const PartPtr& part, bool draws) {
    if (!part) return root;
    PartPtr& copy = moved[{part, draws && part->name.empty()}];
    if (!copy) copy = make_part(draws && part->name.empty() ? name : part->name, move(part->group, false));
    return copy;
  };
  for (Piece& piece : model.pieces) {
    piece.part = move(piece.part, true);
    if (!piece.spans) continue;
    std::vector<PartSpan> spans = *piece.spans;
    for (PartSpan& span : spans) span.part = move(span.part, true);
    piece.spans = std::make_shared<const std::vector<PartSpan>>(std::move(spans));
  }
}

std::vector<Model> meshed_models(const ModelSource& source, int picture_side, LoadContext context) {
  std::vector<Model> models;
  std::vector<Error> failures;
  ArchiveTotals totals;
  for (const SourceModel& each : source.models) {
    try {
      models.push_back(each.model ? *each.model : each.mesh(picture_side, context));
    } catch (const Error& error) {
      failures.push_back(error.in_file(each.path));
      if (fails_whole_archive(error)) throw Error(failures.back());
      continue;
    }
    if (!source.shows_archive) continue;
    totals.add(models.back(), context.limits);
    group_parts(models.back(), file_name_of(each.path));
  }
  report_left_out(failures, !models.empty(), context.log);
  return models;
}

// Throws if the images, with those that the recipes bake, take more than the budget has.
std::vector<Model> with_images_within(uint64_t side, const std::vector<Model>& models,
                                      const std::vector<BitmapPtr>& handles, TextureBudget budget,
                                      LoadLog& log) {
  std::map<const Bitmap*, BitmapPtr> fitted;
  std::vector<BitmapPtr> small;
  for (const BitmapPtr& handle : handles) {
    const BitmapPtr& bitmap = fitted[handle.get()] = fitted_bitmap(handle, side);
    budget.add(bitmap);
    if (!bitmap->is_pageable()) small.push_back(bitmap);
  }
  parallel_for(small.size(), [&](size_t index, int /*worker*/) { small[index]->decode(); });
  std::vector<Model> made = models;
  for (Model& model : made) {
    model.max_image_side = side;
    for (ImageUse& image : model.images) image.bitmap = fitted.at(image.handle);
    if (!model.images.empty()) make_materials(model, budget, log);
  }
  return made;
}

void fit_images(std::vector<Model>& models, const std::string& path, uint64_t room, LoadContext context) {
  std::set<BitmapPtr> distinct;
  for (const Model& model : models) {
    for (const ImageUse& image : model.images) distinct.insert(image.bitmap);
  }
  if (distinct.empty()) return;
  const std::vector handles(distinct.begin(), distinct.end());
  const Limit& limit = context.limits.texture_pixels;
  TextureBudget budget(limit);
  budget.add(limit.max - room);
  uint64_t side = std::ranges::min_element(models, {}, &Model::max_image_side)->max_image_side;
  // Only the recipes know what they bake, so a size that fits by its headers may still prove too large.
  for (;; side = shorter_side(handles, room, side)) {
    try {
      models = with_images_within(side, models, handles, budget, context.log);
      break;
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::texture_pixels || side == 1) throw;
    }
  }
  if (side == any_side) return;
  warn(context, path,
       "its textures have " + counted(pixels_within(handles, any_side), "pixel") + ", more than " +
           std::string(limit.flag) + " leaves room for; drawn from smaller ones, of at most " +
           counted(side, "pixel") + " on a side");
}

// A file as it was read, and what has been prepared of it.
struct SharedModel {
  explicit SharedModel(ModelSource read) : source(std::move(read)) {}

  ModelSource source;
  mutable AssetCache prepared{SIZE_MAX, SIZE_MAX};
};

AssetCache::Loaded read_shared_model(ModelFile file, LoadContext context) {
  const FileBytes bytes = read_file(file.path, context);
  file.bytes = bytes.view();
  auto shared = std::make_shared<const SharedModel>(read_model(file, context));
  bytes.check_intact();
  size_t size = 0;
  // The meshes of a CAD file take a few times its size.
  for (const SourceModel& each : shared->source.models)
    size += each.model ? bytes_in_model(*each.model) : 4 * bytes.view().size() / shared->source.models.size();
  return {std::move(shared), size};
}

}  // namespace

int picture_side_for(int width, int height) {
  // Beyond the largest, the triangles would cost more memory than the picture.
  return static_cast<int>(std::bit_ceil<unsigned>(std::clamp(std::max(width, height), 256, 16384)));
}

ModelPtr prepare_model(const ModelSource& source, int picture_side, uint64_t room, LoadContext context) {
  const std::shared_ptr<Model>& first = source.models[0].model;
  if (first && first->images.empty() && source.models.size() == 1 && !source.shows_archive) return first;
  try {
    std::vector<Model> models = meshed_models(source, picture_side, context);
    fit_images(models, source.path, room, context);
    return std::make_shared<const Model>(models.size() == 1 ? std::move(models[0])
                                                            : lay_out_in_rows(std::move(models)));
  } catch (const Error& error) {
    throw error.in_file(source.path);
  }
}

ModelPtr load_model(const ModelFile& file, int picture_side, TextureBudget& budget, LoadContext context) {
  const ModelSelection& selection = file.selection;
  const std::string key = "model " + std::to_string(std::bit_cast<uint64_t>(file.crease_degrees)) + " " +
                          std::to_string(selection.plate) + " " + file.path + '\0' + selection.entry +
                          (selection.variant ? '\0' + ("variant " + *selection.variant) : "");
  try {
    const auto shared = load_cached<SharedModel>(
        key, context, [&](LoadContext user) { return read_shared_model(file, user); });
    const int side = shared->source.is_curved() ? picture_side : 0;
    const auto prepared_within = [&](uint64_t room, LoadLog& log) {
      const auto prepare = [&](LoadContext user) {
        return AssetCache::Loaded{prepare_model(shared->source, side, room, user)};
      };
      const auto model = shared->prepared.get(std::to_string(side) + " " + std::to_string(room),
                                              {context.limits, context.scope, log}, prepare);
      return ModelPtr(shared, static_cast<const Model*>(model.get()));  // which keeps the file in the cache
    };
    // Scenes share the model that fits the limit by itself, unless their other textures leave no room for it.
    LoadLog alone;
    ModelPtr model = prepared_within(context.limits.texture_pixels.max, alone);
    if (budget.has_room_for(*model)) {
      context.log.append(alone);
    } else {
      model = prepared_within(budget.room(), context.log);
    }
    budget.add(*model);
    return model;
  } catch (const Error& error) {
    throw error.in_file(file.path);
  }
}

ModelPtr without_damaged_images(const ModelPtr& model, LoadContext context) {
  std::vector<const Bitmap*> unchecked;
  for (const ImageUse& image : model->images) {
    if (!image.bitmap->is_checked()) unchecked.push_back(image.bitmap.get());
  }
  parallel_for(unchecked.size(), [&](size_t index, int /*worker*/) { unchecked[index]->check(); });
  if (!has_damaged_image(*model)) return model;
  auto mended = std::make_shared<Model>(*model);
  TextureBudget budget(context.limits.texture_pixels);
  make_materials(*mended, budget, context.log);
  return mended;
}

}  // namespace rastr

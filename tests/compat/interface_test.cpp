// Holds the command line, the JSON output and the scene format to those of each release. Each may grow.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <set>

#include "compat/images.h"
#include "compat/release.h"
#include "platform/path_text.h"
#include "scene_file/json/parse.h"

namespace rastr::testing {

Release::Release() {
  const char* other = std::getenv("RASTR_UNDER_TEST");
  const std::string program = other != nullptr ? absolute_path(other) : program_path();
  const std::string compat = quote_shell(source_path("tests/compat"));
  std::string script = "set -e; cp -R " + compat + "/1.0/models " + compat + "/" + GetParam() +
                       "/*/ .; mkdir bin out; ln -s " + quote_shell(program) +
                       " bin/rastr; test -x bin/rastr";
  if (GetParam() != "1.0") {
    write_images(folder);
    script += "; bash " + compat + "/" + GetParam() + "/inputs.sh";
  }
  const ProgramRun setup = run_shell(folder, script);
  EXPECT_EQ(setup.status, 0) << program << " can't be run, or its inputs made. " << setup.err;
}

namespace {

INSTANTIATE_TEST_SUITE_P(Each, Release, ::testing::ValuesIn(releases),
                         [](const auto& release) { return replace_all(release.param, ".", "_"); });

using scene_format::Json;
using scene_format::Member;

Json parsed(std::string_view text) {
  return scene_format::parse_json(text, Limits().nesting);
}

TEST_P(Release, CommandsKeepTheirFlags) {
  for (const auto& [command, flags] : recorded_commands(GetParam(), "flags.txt")) {
    const ProgramRun help = run(command);
    EXPECT_EQ(help.status, 0) << command;
    for (const std::string& flag : flags) {
      // The name of a flag's value is only prose.
      const size_t value = flag.rfind(' ');
      const std::string names =
          value == std::string::npos || flag[value + 1] == '-' ? flag : flag.substr(0, value);
      EXPECT_THAT(help.out, ::testing::ContainsRegex("\n  " + names + "[ \n]")) << command;
    }
  }
}

TEST_P(Release, CommandLinesKeepTheirExitStatus) {
  for (const std::string& line : recorded_lines(GetParam(), "statuses.txt")) {
    const ProgramRun result = run(line.substr(2));
    EXPECT_EQ(result.status, line[0] - '0') << line << "\n" << result.err;
  }
}

// Times, the wording of an error and the work that culling saves are free to change.
bool value_may_change(const std::string& key) {
  return key.ends_with("_ms") || key.ends_with("_culled") || key == "error";
}

void expect_kept(const Json& old, const Json& now, const std::string& key) {
  ASSERT_EQ(now.kind(), old.kind()) << key;
  if (value_may_change(key.substr(key.rfind('/') + 1))) return;
  EXPECT_EQ(now.text(), old.text()) << key;
  EXPECT_NEAR(now.number(), old.number(), 1e-6 * std::abs(old.number())) << key;
  ASSERT_EQ(now.items().size(), old.items().size()) << key;
  for (size_t i = 0; i < old.items().size(); ++i)
    expect_kept(old.items()[i], now.items()[i], key + "/" + std::to_string(i));
  for (const Member& member : old.members()) {
    const Member* kept = now.find(member.key);
    ASSERT_NE(kept, nullptr) << key << "/" << member.key << " is gone";
    expect_kept(member.value, kept->value, key + "/" + member.key);
  }
}

TEST_P(Release, JsonOutputKeepsItsKeysAndValues) {
  for (const auto& [command, results] : recorded_commands(GetParam(), "json.txt")) {
    SCOPED_TRACE(command);
    expect_kept(parsed(results.at(0)), parsed(run(command).out), "");
  }
}

// Finds what an old JSON Schema accepts and a new one does not. It knows the keywords that rastr's schema
// uses.
class SchemaComparison {
 public:
  SchemaComparison(const Json& old_root, const Json& new_root) : old_root_(old_root), new_root_(new_root) {}

  // One line for each loss.
  std::string losses(const Json& old, const Json& now, const std::string& key) {
    if (!open_.insert({&old, &now}).second) return "";  // an object's children are objects
    std::string lost;
    if (const Json* fallback = keyword(old, "default")) {
      const Json* kept = keyword(now, "default");
      if (kept == nullptr || !kept->same_value(*fallback)) lost += key + ": the default has changed\n";
    }
    for (const Json* form : forms(old, old_root_)) {
      std::string min_lost = key + ": one type of value is no longer accepted\n";
      for (const Json* candidate : forms(now, new_root_)) {
        if (!min_lost.empty() && same_type(*form, *candidate)) min_lost = form_losses(*form, *candidate, key);
      }
      lost += min_lost;
    }
    open_.erase({&old, &now});
    return lost;
  }

 private:
  static const Json* keyword(const Json& schema, std::string_view name) {
    const Member* member = schema.find(name);
    return member != nullptr ? &member->value : nullptr;
  }

  static std::vector<const Json*> forms(const Json& schema, const Json& root) {
    if (const Json* reference = keyword(schema, "$ref"))
      return forms(*keyword(*keyword(root, "$defs"), split(reference->text(), '/').back()), root);
    const Json* choices = keyword(schema, "anyOf");
    if (choices == nullptr) return {&schema};
    std::vector<const Json*> all;
    for (const Json& choice : choices->items())
      std::ranges::copy(forms(choice, root), std::back_inserter(all));
    return all;
  }

  static bool same_type(const Json& old, const Json& now) {
    if (keyword(now, "type") == nullptr) return true;  // any value
    if (keyword(old, "type") == nullptr) return false;
    const std::string& was = keyword(old, "type")->text();
    const std::string& is = keyword(now, "type")->text();
    return was == is || (was == "integer" && is == "number");
  }

  static bool is_no_stricter(const std::string& name, const Json* was, const Json& is) {
    if (was == nullptr) return false;
    if (name == "minimum" || name == "exclusiveMinimum" || name == "minItems")
      return is.number() <= was->number();
    if (name == "maximum" || name == "exclusiveMaximum" || name == "maxItems")
      return is.number() >= was->number();
    if (name != "enum") return is.same_value(*was);
    return std::ranges::all_of(was->items(), [&](const Json& word) {
      return std::ranges::any_of(is.items(), [&](const Json& kept) { return kept.same_value(word); });
    });
  }

  std::string form_losses(const Json& old, const Json& now, const std::string& key) {
    std::string lost;
    for (const std::string name : {"minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf",
                                   "minItems", "maxItems", "enum", "const", "pattern", "required"}) {
      const Json* rule = keyword(now, name);
      if (rule != nullptr && !is_no_stricter(name, keyword(old, name), *rule))
        lost.append(key).append(": ").append(name).append(" is stricter\n");
    }
    for (const char* name : {"items", "additionalProperties"}) {
      const Json* was = keyword(old, name);
      const Json* is = keyword(now, name);
      if (was == nullptr || is == nullptr || !was->is_container()) continue;
      lost += is->is_container() ? losses(*was, *is, key + "/*") : key + ": names are no longer free\n";
    }
    const Json* old_keys = keyword(old, "properties");
    const Json* new_keys = keyword(now, "properties");
    if (old_keys == nullptr) return lost;
    for (const Member& member : old_keys->members()) {
      const Json* kept = new_keys != nullptr ? keyword(*new_keys, member.key) : nullptr;
      const std::string path = key + "/" + member.key;
      lost += kept != nullptr ? losses(member.value, *kept, path) : path + " is gone\n";
    }
    return lost;
  }

  const Json& old_root_;
  const Json& new_root_;
  std::set<std::pair<const Json*, const Json*>> open_;
};

std::string schema_losses(std::string_view old_text, std::string_view new_text) {
  const Json old = parsed(old_text);
  const Json now = parsed(new_text);
  return SchemaComparison(old, now).losses(old, now, "");
}

std::string released_schema(const std::string& release) {
  return join(recorded_lines(release, "schema.json"), "\n");
}

TEST_P(Release, TheSchemaAcceptsAllThatItDid) {
  EXPECT_EQ(schema_losses(released_schema(GetParam()), run("rastr schema").out), "");
}

TEST(SchemaLosses, AreFoundInKeysWordsRangesAndDefaults) {
  const std::string old = released_schema("1.0");
  const auto after = [&](const char* from, const char* to) {
    return schema_losses(old, replace_all(old, from, to));
  };
  EXPECT_THAT(after("\"crease_angle\"", "\"crease\""),
              ::testing::HasSubstr("/meshes/*/crease_angle is gone"));
  EXPECT_THAT(after("\"torus\"", "\"ring\""), ::testing::HasSubstr("/shape: enum is stricter"));
  EXPECT_THAT(after("\"maximum\": 1024", "\"maximum\": 512"), ::testing::HasSubstr("/segments: maximum"));
  EXPECT_THAT(after("\"default\": 40", "\"default\": 30"), ::testing::HasSubstr("the default has changed"));
  EXPECT_EQ(after("\"torus\"", "\"torus\", \"capsule\""), "");
}

}  // namespace
}  // namespace rastr::testing

// The entries of docs/library.md, which is embedded in the program.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pav::repl {

struct ManualEntry {
  std::string_view topic;
  std::vector<std::string> names;
  std::vector<std::string_view> lines;  // in Markdown
};

const std::vector<ManualEntry>& manual();

// For a terminal: without the markup, its paragraphs wrapped, and its example indented.
std::string render(const ManualEntry& entry);

// Each line starts with `indent`, and fits the terminal if its words do.
std::string wrapped(std::string_view text, std::string_view indent = "");

}  // namespace pav::repl

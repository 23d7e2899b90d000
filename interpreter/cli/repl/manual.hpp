// The entries of docs/library.md and the tables of docs/from-codac.md, which are embedded in the
// program.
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

// A row of those tables: what is to be done, its name elsewhere, and how it is written in Pav.
struct Equivalent {
  std::string task;
  std::string elsewhere;
  std::string in_pav;
};

std::vector<Equivalent> equivalents();

// The paragraphs that describe the names, without the call forms and the example.
std::string description_of(const ManualEntry& entry);

// For a terminal: without the markup, its paragraphs wrapped, and its example indented.
std::string render(const ManualEntry& entry);

// Each line starts with `indent`, and fits the terminal if its words do.
std::string wrapped(std::string_view text, std::string_view indent = "");

}  // namespace pav::repl

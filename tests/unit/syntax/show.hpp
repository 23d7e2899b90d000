// Trees as s-expressions, and errors as one line, so that a test is a comparison of strings.
#pragma once

#include <string>

namespace pav::testing {

// The statements of `text`, separated by "; ", or else "LINE:COLUMN: message".
std::string show_script(const std::string& text);

// The expression `text`, or else "LINE:COLUMN: message".
std::string show_expression(const std::string& text);

std::string repeated(const std::string& text, std::size_t times);

}  // namespace pav::testing

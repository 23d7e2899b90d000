// Small conversions that keep names and titles plain text in every format.
#pragma once

#include <string>
#include <string_view>

namespace pav {

// A byte that is not part of well-formed UTF-8 becomes U+FFFD.
std::u32string code_points(std::string_view utf8);
std::string to_utf8(std::u32string_view code_points);

// Well-formed UTF-8, with a space for each control character.
std::string printable(std::string_view text);

// For comparing names: in one case and one Unicode form, with single spaces between words.
std::string folded(std::string_view text);

// In quotes and cut short, for a message.
std::string excerpt(std::string_view text);

std::string xml_escaped(std::string_view text);

// With its quotes. It is also safe inside an HTML script element.
std::string json_string(std::string_view text);

std::string base64(std::string_view bytes);

// Adds the shortest text that reads back as the very same double.
void append_double(std::string& text, double x);

}  // namespace pav

// The Spirit X3 grammar of tokens.
#include "interpreter/syntax/lexer.hpp"

#include <boost/spirit/home/x3.hpp>

#include "interpreter/syntax/layout.hpp"
#include "interpreter/syntax/mistakes.hpp"
#include "interpreter/syntax/unicode.hpp"
#include "stdlib/base/limits.hpp"

namespace pav::syntax {
namespace {

namespace x3 = boost::spirit::x3;
using enum TokenKind;

// Matches one UTF-8 character of a class.
template <bool (*Accepts)(char32_t)>
struct CharacterClass : x3::parser<CharacterClass<Accepts>> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  bool parse(const char*& next, const char* end, const auto&...) const {
    if (next == end) return false;
    const Character character = first_character({next, end});
    if (!Accepts(character.code)) return false;
    next += character.bytes;
    return true;
  }
};

const auto blanks = +CharacterClass<is_blank>{};
const auto rest_of_line = *~x3::lit('\n');
const auto shebang = "#!" >> rest_of_line;
const auto line_comment = "//" >> rest_of_line;
const auto comment_end = x3::seek["*/"];

const auto name_tail = +CharacterClass<continues_name>{};
const auto word = "map*" >> -x3::lit('*') | CharacterClass<starts_name>{} >> -name_tail;

const auto digit = x3::char_('0', '9');
const auto hex_digit = digit | x3::char_('a', 'f') | x3::char_('A', 'F');
const auto point = '.' >> !x3::lit('.');
const auto exponent = -(x3::lit('+') | '-' | "−") >> +digit;
const auto decimal = (+digit >> -(point >> *digit) | '.' >> +digit) >>
                     -((x3::lit('e') | 'E') >> exponent);
const auto hexadecimal = (x3::lit("0x") | "0X") >>
                         (+hex_digit >> -(point >> *hex_digit) | '.' >> +hex_digit) >>
                         -((x3::lit('p') | 'P') >> exponent);
const auto numeral = hexadecimal | decimal;

const auto string_body = *('\\' >> ~x3::lit('\n') | (~x3::lit('\n') - '"'));

// clang-format off
const x3::symbols<TokenKind> keywords{
    {"let", Let}, {"in", In}, {"if", If}, {"then", Then}, {"else", Else}, {"fn", Fn}, {"for", For},
    {"and", And}, {"or", Or}, {"not", Not}, {"var", Var}, {"int", Int}, {"import", Import},
    {"_", Underscore}};

const x3::symbols<TokenKind> punctuation{
    {"(", OpenRound}, {")", CloseRound}, {"[", OpenSquare}, {"]", CloseSquare},
    {"⟨", OpenAngle}, {"⟩", CloseAngle}, {",", Comma}, {";", Semicolon}, {"::", DoubleColon},
    {"->", Arrow}, {"→", Arrow}, {"=", Equal}, {"==", DoubleEqual}, {"!=", NotEqual},
    {"≠", NotEqual}, {"<", Less}, {"<=", LessEqual}, {"≤", LessEqual}, {">", Greater},
    {">=", GreaterEqual}, {"≥", GreaterEqual}, {"∈", In}, {"∧", And}, {"∨", Or}, {"¬", Not},
    {"..", DoubleDot}, {"|", Bar}, {"∪", Bar}, {"\\", Backslash}, {"∖", Backslash},
    {"&", Ampersand}, {"∩", Ampersand}, {"+", Plus}, {"-", Minus}, {"−", Minus}, {"*", Star},
    {"×", Star}, {"/", Slash}, {"^", Caret}, {".", Dot}, {"∘", Dot}};

const x3::symbols<std::string_view> symbolic_names{
    {"∅", "empty"}, {"∀", "forall"}, {"∃", "exists"}, {"∞", "inf"}};
// clang-format on

const auto foreign_operator = x3::lit("**") | "&&" | "||" | "=>" | "=<" | "<>" | "*/";

class Lexer {
 public:
  explicit Lexer(const Source* source)
      : source_(source), next_(source->text.data()), end_(next_ + source->text.size()) {}

  std::vector<Token> run() && {
    match(shebang);
    while (next_ != end_) {
      start_ = next_;
      if (skip_separator()) {
        is_glued_ = false;
      } else {
        read_token();
      }
    }
    return std::move(layout_).finish(source_);
  }

 private:
  bool match(const auto& parser) { return x3::parse(next_, end_, parser); }
  bool match(const auto& parser, auto& value) { return x3::parse(next_, end_, parser, value); }

  std::string_view matched() const { return {start_, next_}; }

  Span span(const char* begin, const char* end) const {
    const char* text = source_->text.data();
    return {source_, static_cast<std::uint32_t>(begin - text),
            static_cast<std::uint32_t>(end - text)};
  }

  bool skip_separator() {
    if (match(blanks)) {
      if (start_ == line_start_) is_indented_ = true;
    } else if (match(x3::lit('\n'))) {
      line_start_ = next_;
      starts_line_ = true;
      is_indented_ = false;
    } else if (match(x3::lit("/*"))) {
      if (!match(comment_end)) {
        throw UnfinishedError(span(start_, next_), "this comment is never closed with `*/`");
      }
    } else {
      return match(line_comment);
    }
    return true;
  }

  void read_token() {
    TokenKind kind{};
    std::string_view name;
    if (match(word)) return add_word();
    if (match(numeral)) return add_numeral();
    if (match(x3::lit('"'))) return read_string();
    if (!match(foreign_operator)) {
      if (match(punctuation, kind)) return add(kind);
      if (match(symbolic_names, name)) return add(Name, std::string(name));
      next_ += first_character({next_, end_}).bytes;
    }
    reject_symbol(span(start_, next_), matched());
  }

  void add_word() {
    if (const TokenKind* keyword = keywords.find(matched())) return add(*keyword);
    add(Name, matched() == "π" ? "pi" : normalize_name(matched()));
  }

  void add_numeral() {
    std::string text(matched());
    if (match(name_tail))
      reject_numeral_suffix(span(start_, next_), text, matched().substr(text.size()));
    if (is_glued_ && text.front() == '.' &&
        is_one_of(layout_.last()->kind, Name, Number, CloseRound, CloseSquare)) {
      reject_glued_fraction(span(start_, next_), *layout_.last());
    }
    constexpr std::string_view kMinusSign = "−";
    if (const auto at = text.find(kMinusSign); at != std::string::npos) {
      text.replace(at, kMinusSign.size(), 1, '-');
    }
    add(Number, std::move(text));
  }

  void read_string() {
    match(string_body);
    if (!match(x3::lit('"'))) {
      throw ScriptError(span(start_, start_ + 1), "this string is never closed on its line");
    }
    std::string text;
    for (const char* c = start_ + 1; c != next_ - 1; ++c) text += *c == '\\' ? unescape(c++) : *c;
    add(String, std::move(text));
  }

  char unescape(const char* backslash) const {
    switch (backslash[1]) {
      case 'n': return '\n';
      case 'r': return '\r';
      case 't': return '\t';
      case '"': return '"';
      case '\\': return '\\';
      default:
        throw ScriptError(span(backslash, backslash + 2),
                          R"(unknown escape; a string knows \n, \r, \t, \" and \\)");
    }
  }

  void add(TokenKind kind, std::string text = {}) {
    layout_.add({kind, is_glued_, starts_line_, span(start_, next_), std::move(text)},
                starts_line_ && !is_indented_);
    is_glued_ = true;
    starts_line_ = false;
  }

  const Source* source_;
  const char* next_;
  const char* end_;
  const char* start_ = next_;  // of the token being read
  const char* line_start_ = next_;
  bool is_glued_ = false;
  bool starts_line_ = true;
  bool is_indented_ = false;
  Layout layout_;
};

}  // namespace

std::vector<Token> tokenize(const Source* source) {
  if (source->text.size() > kMaxScriptBytes) {
    throw ScriptError({source, 0, 0},
                      "a script holds at most " + std::to_string(kMaxScriptBytes >> 20) + " MB");
  }
  return Lexer(source).run();
}

}  // namespace pav::syntax

#include "firmware/toolchain/assembler/macros.h"

#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench::toolchain::assembly {
namespace {

/// The memory that all expansions together may take, so that a runaway one ends.
constexpr uint64_t kMaxExpansion = uint64_t{64} << 20;

/// The lower-case word that follows any labels. The scanner is left after it.
std::string keywordOf(Scanner& scanner) {
    std::string_view word = scanner.word();
    while (!word.empty() && scanner.accept(":"))
        word = scanner.word();
    return lowered(word);
}

/// One argument. It ends at a comma, or at a blank that is not beside an operator.
std::string readArgument(Scanner& scanner) {
    const std::string_view text = scanner.rest();
    const auto isOperator = [](char c) {
        return std::string_view("+-*/%<>&|^=").find(c) != std::string_view::npos;
    };
    size_t end = 0;
    if (text.starts_with('"')) {
        scanner.string();
        const std::string_view quoted =
            Scanner(text.substr(0, text.size() - scanner.rest().size())).takeRest();
        scanner.accept(",");
        return std::string(quoted.substr(1, quoted.size() - 2));
    }
    for (int depth = 0; end < text.size(); ++end) {
        const char c = text[end];
        const bool separates =
            c == ',' || (isBlank(c) && !isBlank(text[end - 1]) && !isOperator(text[end - 1]) &&
                         !isOperator(Scanner(text.substr(end)).peek()));
        if (depth <= 0 && separates)
            break;
        depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
    }
    scanner = Scanner(text.substr(end));
    scanner.accept(",");
    return std::string(Scanner(text.substr(0, end)).takeRest());
}

uint64_t costOf(const std::vector<Statement>& body) {
    uint64_t cost = 1;
    for (const Statement& statement : body)
        cost += sizeof(Statement) + statement.text.size();
    return cost;
}

} // namespace

void Macros::addDirectives(Directives& directives) {
    directives[".macro"] = [this](Scanner& scanner) { define(scanner); };
    directives[".purgem"] = [this](Scanner& scanner) { macros_.erase(lowered(scanner.name())); };
    directives[".exitm"] = [this](Scanner&) {
        source_.leaveMacro();
        while (!conditions_.empty() && conditions_.back().macroDepth > source_.macroDepth())
            conditions_.pop_back();
    };
    directives[".rept"] = [this](Scanner& scanner) { repeat(scanner); };
    directives[".irp"] = [this](Scanner& scanner) { iterate(scanner, false); };
    directives[".irpc"] = [this](Scanner& scanner) { iterate(scanner, true); };
    directives[".endm"] = [](Scanner&) { throw InputError(".endm has no .macro before it"); };
    directives[".endr"] = [](Scanner&) {
        throw InputError(".endr has no .rept or .irp before it");
    };
    addConditionals(directives);
}

void Macros::addConditionals(Directives& directives) {
    const auto pair = [&](const char* name, const char* opposite,
                          const std::function<bool(Scanner&)>& test) {
        directives[name] = [this, test](Scanner& scanner) { open([&] { return test(scanner); }); };
        directives[opposite] = [this, test](Scanner& scanner) {
            open([&] { return !test(scanner); });
        };
    };
    const auto number = [this](Scanner& scanner) {
        return Expression::parseConstant(scanner, unit_);
    };
    const auto sameText = [](Scanner& scanner) {
        const std::string first = readArgument(scanner);
        return first == readArgument(scanner);
    };
    pair(".ifne", ".ifeq", [number](Scanner& scanner) { return number(scanner) != 0; });
    pair(".ifgt", ".ifle", [number](Scanner& scanner) { return number(scanner) > 0; });
    pair(".iflt", ".ifge", [number](Scanner& scanner) { return number(scanner) < 0; });
    pair(".ifdef", ".ifndef", [this](Scanner& scanner) { return unit_.isDefined(scanner.name()); });
    pair(".ifb", ".ifnb", [](Scanner& scanner) { return scanner.takeRest().empty(); });
    pair(".ifc", ".ifnc", sameText);
    pair(".ifeqs", ".ifnes", sameText);
    directives[".if"] = directives[".ifne"];
    directives[".ifnotdef"] = directives[".ifndef"];
    directives[".else"] = [this](Scanner& scanner) { nextBranch(scanner, true); };
    directives[".elseif"] = [this](Scanner& scanner) { nextBranch(scanner, false); };
    directives[".endif"] = [this](Scanner&) { close(); };
}

void Macros::open(const std::function<bool()>& test) {
    // Pushed first, so that a faulty test still pairs with its .endif.
    conditions_.push_back({unit_.location, source_.macroDepth()});
    if (test)
        conditions_.back().active = conditions_.back().decided = test();
}

void Macros::nextBranch(Scanner& scanner, bool isElse) {
    if (conditions_.empty() || conditions_.back().sawElse)
        throw InputError("{} has no .if to continue", isElse ? ".else" : ".elseif");
    Condition& condition = conditions_.back();
    condition.sawElse = isElse;
    condition.active =
        !condition.decided && (isElse || Expression::parseConstant(scanner, unit_) != 0);
    condition.decided |= condition.active;
    if (!condition.active)
        scanner.takeRest();
}

void Macros::close() {
    if (conditions_.empty())
        throw InputError(".endif has no .if before it");
    conditions_.pop_back();
}

void Macros::skip(std::string_view statement) {
    Scanner scanner(statement);
    const std::string keyword = keywordOf(scanner);
    if (keyword.starts_with(".if"))
        open(nullptr);
    else if (keyword == ".else" || keyword == ".elseif")
        nextBranch(scanner, keyword == ".else");
    else if (keyword == ".endif")
        close();
}

void Macros::reportUnclosed(Errors& errors) const {
    for (const Condition& condition : conditions_)
        errors.add(condition.location, "this .if is never closed; add .endif");
}

std::vector<Statement> Macros::readBody(bool isMacro) {
    const std::string_view closer = isMacro ? ".endm" : ".endr";
    std::vector<Statement> body;
    unsigned depth = 1;
    while (std::optional<Statement> statement = source_.nextInFrame()) {
        Scanner scanner(statement->text);
        const std::string keyword = keywordOf(scanner);
        if (isMacro ? keyword == ".macro"
                    : keyword == ".rept" || keyword == ".irp" || keyword == ".irpc")
            ++depth;
        if (keyword == closer && --depth == 0) {
            // Labels on the closing line belong to the body.
            statement->text.resize(lowered(statement->text).rfind(closer));
            if (!statement->text.empty())
                body.push_back(std::move(*statement));
            return body;
        }
        body.push_back(std::move(*statement));
    }
    throw InputError("this block is never closed; add {}", closer);
}

void Macros::define(Scanner& scanner) {
    Macro macro{{}, readBody(true)};
    const std::string name = lowered(scanner.name());
    scanner.accept(",");
    while (!scanner.atEnd()) {
        Parameter& parameter = macro.parameters.emplace_back();
        parameter.name = scanner.name();
        parameter.required = scanner.accept(":req");
        parameter.takesRest = scanner.accept(":vararg");
        if (scanner.accept("="))
            parameter.value = readArgument(scanner);
        scanner.accept(",");
    }
    if (!macros_.emplace(name, std::move(macro)).second)
        throw InputError("the macro `{}' is already defined; use .purgem first", name);
}

bool Macros::expand(const std::string& name, Scanner& arguments) {
    const auto found = macros_.find(name);
    if (found == macros_.end())
        return false;
    std::vector<Parameter> parameters = found->second.parameters;
    for (auto next = parameters.begin(); !arguments.atEnd();) {
        Scanner ahead = arguments;
        const std::string_view keyword = ahead.word();
        auto parameter = std::find_if(parameters.begin(), parameters.end(),
                                      [&](const Parameter& p) { return p.name == keyword; });
        if (parameter != parameters.end() && ahead.accept("=") && ahead.peek() != '=')
            arguments = ahead;
        else if (next != parameters.end())
            parameter = next++;
        else
            throw InputError("too many arguments: the macro `{}' takes {}", name,
                             parameters.size());
        if (std::string value =
                parameter->takesRest ? std::string(arguments.takeRest()) : readArgument(arguments);
            !value.empty())
            parameter->value = std::move(value);
    }
    for (const Parameter& parameter : parameters) {
        if (parameter.required && parameter.value.empty())
            throw InputError("the macro `{}' needs a value for `{}'", name, parameter.name);
        charge(parameter.name.size() + parameter.value.size());
    }
    charge(costOf(found->second.body));

    // Messages and line numbers point at the line that used the macro.
    std::vector<Statement> statements;
    for (const Statement& statement : found->second.body)
        statements.push_back({substitute(statement.text, parameters), unit_.location});
    ++expansions_;
    source_.pushExpansion(std::move(statements), true);
    return true;
}

void Macros::repeat(Scanner& scanner) {
    const std::vector<Statement> body = readBody(false);
    const int64_t count = parseInRange(scanner, unit_, "the count", 0, INT32_MAX);
    charge(count * std::min(costOf(body), kMaxExpansion + 1));
    std::vector<Statement> statements;
    for (int64_t i = 0; i < count; ++i)
        statements.insert(statements.end(), body.begin(), body.end());
    source_.pushExpansion(std::move(statements), false);
}

void Macros::iterate(Scanner& scanner, bool byCharacter) {
    const std::vector<Statement> body = readBody(false);
    const std::string name(scanner.name());
    scanner.accept(",");
    std::vector<Statement> statements;
    const auto once = [&](const std::string& value) {
        charge(costOf(body));
        for (const Statement& statement : body)
            statements.push_back({substitute(statement.text, {{name, value}}), statement.location});
    };
    do {
        const std::string argument = readArgument(scanner);
        if (!byCharacter)
            once(argument);
        for (size_t i = 0; byCharacter && i < argument.size(); ++i)
            once(argument.substr(i, 1));
    } while (!scanner.atEnd());
    source_.pushExpansion(std::move(statements), false);
}

std::string Macros::substitute(std::string_view text, const std::vector<Parameter>& parameters) {
    std::string result;
    for (size_t slash = text.find('\\'); slash != std::string_view::npos; slash = text.find('\\')) {
        result += text.substr(0, slash);
        text.remove_prefix(slash + 1);
        const std::string_view name = text.substr(
            0, std::find_if_not(text.begin(), text.end(), isNameCharacter) - text.begin());
        const auto parameter = std::find_if(parameters.begin(), parameters.end(),
                                            [&](const Parameter& p) { return p.name == name; });
        if (parameter != parameters.end()) {
            charge(parameter->value.size());
            result += parameter->value;
            text.remove_prefix(name.size());
        } else if (text.starts_with('@')) {
            result += std::to_string(expansions_);
            text.remove_prefix(1);
        } else if (text.starts_with("()")) {
            text.remove_prefix(2);
        } else {
            result += '\\';
        }
    }
    return result += text;
}

void Macros::charge(uint64_t amount) {
    expanded_ += amount;
    if (expanded_ > kMaxExpansion) {
        source_.clear();
        conditions_.clear();
        throw InputError("macros and repeats expand to more than {} MB; check the counts",
                         kMaxExpansion >> 20);
    }
}

} // namespace tonebench::toolchain::assembly

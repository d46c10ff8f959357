#pragma once

#include "firmware/toolchain/assembler/directives.h"

namespace tonebench::toolchain::assembly {

/// Macros, repetition and conditional assembly: what decides which statements are read.
class Macros {
public:
    Macros(Source& source, Unit& unit) : source_(source), unit_(unit) {}

    void addDirectives(Directives& directives);

    /// Whether statements are being passed over. If so, give each to skip().
    bool skipping() const { return !conditions_.empty() && !conditions_.back().active; }
    void skip(std::string_view statement);

    /// Returns false if there is no macro of that name.
    bool expand(const std::string& name, Scanner& arguments);

    void reportUnclosed(Errors& errors) const;

private:
    struct Parameter {
        std::string name;
        std::string value;
        bool required = false;
        bool takesRest = false;
    };

    struct Macro {
        std::vector<Parameter> parameters;
        std::vector<Statement> body;
    };

    struct Condition {
        Location location;
        size_t macroDepth = 0;
        bool active = false;
        /// Whether later branches are ruled out.
        bool decided = true;
        bool sawElse = false;
    };

    void addConditionals(Directives& directives);
    void open(const std::function<bool()>& test);
    void nextBranch(Scanner& scanner, bool isElse);
    void close();

    std::vector<Statement> readBody(bool isMacro);
    void define(Scanner& scanner);
    void repeat(Scanner& scanner);
    void iterate(Scanner& scanner, bool byCharacter);
    std::string substitute(std::string_view text, const std::vector<Parameter>& parameters);
    void charge(uint64_t amount);

    Source& source_;
    Unit& unit_;
    std::map<std::string, Macro> macros_;
    std::vector<Condition> conditions_;
    unsigned expansions_ = 0;
    uint64_t expanded_ = 0;
};

} // namespace tonebench::toolchain::assembly

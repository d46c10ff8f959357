#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

namespace tonebench::toolchain::assembly {

struct Location {
    const std::string* file = nullptr;
    unsigned line = 0;
};

/// "file:line: message"
std::string located(Location where, std::string_view message);

struct Statement {
    std::string text;
    Location location;
};

/// The mistakes found so far, so that one run reports several.
class Errors {
public:
    /// Throws once there are too many to be useful.
    void add(Location where, std::string_view message);
    void throwIfAny() const;

private:
    std::string text_;
    unsigned count_ = 0;
};

/// The statements still to be assembled: a stack of files and expansions.
class Source {
public:
    /// Splits a file into statements, without comments, and reads it next.
    void pushFile(const std::string& name, std::string_view text);
    void pushExpansion(std::vector<Statement> statements, bool isMacro);
    /// Drops the rest of the innermost macro.
    void leaveMacro();

    std::optional<Statement> next();
    /// The same, but ends with the current file or expansion.
    std::optional<Statement> nextInFrame();
    /// How many macros are being expanded.
    size_t macroDepth() const;
    void clear() { frames_.clear(); }

private:
    struct Frame {
        std::vector<Statement> statements;
        bool isMacro = false;
        size_t next = 0;
    };

    void readLineMarker(std::string_view line, Location& location);

    std::vector<Frame> frames_;
    std::set<std::string> fileNames_;
};

} // namespace tonebench::toolchain::assembly

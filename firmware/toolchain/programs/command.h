#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace tonebench::toolchain {

/// A program with options in GNU's style, where `-gstabs`, `-Ttext=0` and `-lm` are all valid and
/// the order of options and files is kept.
class Command {
public:
    using Handler = std::function<void(const std::string& argument)>;

    Command(std::string name, std::string usage);

    /// `names` is such as "o output": letters are short options. An `argument` is named for the
    /// help, and is optional if it starts with `[`. An option with no help is not listed.
    void option(const std::string& names, std::string argument, std::string help, Handler handler);
    void flag(const std::string& names, std::string help, bool& value);
    /// Options that build scripts pass to GNU's tools, and that change nothing here.
    void ignore(const std::string& names, std::string argument = "");

    /// Parses the options, giving each file name to `file`, then runs `body`. Returns the exit
    /// status.
    int run(int argc, char** argv, const Handler& file, const std::function<void()>& body);

    void print(const std::string& message) const;

    /// Whether a long option may have one dash. If not, `-dr` can only be two letters.
    bool singleDashWords = true;

private:
    struct Option {
        std::vector<std::string> names;
        std::string argument;
        std::string help;
        Handler handler;
    };

    void parse(int argc, char** argv, const Handler& file);
    void printHelp() const;

    std::string name_;
    std::string usage_;
    std::vector<Option> options_;
    bool finished_ = false;
};

/// Decimal or 0x hexadecimal, with K or M after it if need be. With `base` 16 the 0x is optional.
uint32_t parseNumber(const std::string& text, int base = 10);

struct Output {
    std::string path;
    std::string contents;
};

/// Replaces each file whole or not at all, and the first only if all the others could be written.
void writeOutputs(const std::vector<Output>& outputs);

} // namespace tonebench::toolchain

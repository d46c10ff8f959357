#include "firmware/toolchain/programs/command.h"

#include "sim/formats/input_file.h"
#include "sim/formats/output_file.h"
#include "sim/formats/overwrite_guard.h"
#include "sim/formats/standard_streams.h"
#include "sim/kernel/error.h"

#include <getopt.h>

#include <charconv>
#include <list>
#include <map>
#include <sstream>

namespace tonebench::toolchain {
namespace {

constexpr int kBadInput = 2;
/// What getopt returns for a file name, and for the first long option.
constexpr int kFileCode = 1;
constexpr int kFirstLongCode = 256;

} // namespace

Command::Command(std::string name, std::string usage)
    : name_(std::move(name)), usage_(std::move(usage)) {
    option("help", "", "show this text", [this](const std::string&) {
        printHelp();
        finished_ = true;
    });
    option("version", "", "show the version", [this](const std::string&) {
        fmt::print("{} {}\n", name_, TONEBENCH_VERSION);
        finished_ = true;
    });
}

void Command::option(const std::string& names, std::string argument, std::string help,
                     Handler handler) {
    Option& added =
        options_.emplace_back(Option{{}, std::move(argument), std::move(help), std::move(handler)});
    std::istringstream list(names);
    for (std::string name; list >> name;)
        added.names.push_back(name);
}

void Command::flag(const std::string& names, std::string help, bool& value) {
    option(names, "", std::move(help), [&value](const std::string&) { value = true; });
}

void Command::ignore(const std::string& names, std::string argument) {
    option(names, std::move(argument), "", [](const std::string&) {});
}

int Command::run(int argc, char** argv, const Handler& file, const std::function<void()>& body) {
    prepareStreams();
    const OverwriteGuard guard;
    try {
        parse(argc, argv, file);
        if (!finished_)
            body();
        flushStandardOutput();
        return 0;
    } catch (const std::exception& error) {
        print(error.what());
        return kBadInput;
    }
}

void Command::print(const std::string& message) const {
    for (const std::string_view line : trimmedLines(message)) {
        // Editors look for "file:line:" at the start.
        const size_t colon = line.find(':');
        const bool located = colon != std::string_view::npos &&
                             line.substr(colon + 1).find_first_of("123456789") == 0;
        fmt::print(stderr, "{}{}\n", located ? "" : name_ + ": ", line);
    }
}

void Command::parse(int argc, char** argv, const Handler& file) {
    std::string letters = "-:";
    std::vector<::option> longOptions;
    std::map<int, const Option*> byCode;
    for (const Option& entry : options_) {
        const int argument = entry.argument.empty()            ? no_argument
                             : entry.argument.starts_with('[') ? optional_argument
                                                               : required_argument;
        for (const std::string& name : entry.names) {
            const int code =
                name.size() == 1 ? name[0] : kFirstLongCode + static_cast<int>(longOptions.size());
            byCode[code] = &entry;
            if (name.size() == 1)
                letters += name + std::string(argument, ':');
            else
                longOptions.push_back({name.c_str(), argument, nullptr, code});
        }
    }
    longOptions.push_back({});

    const auto next = singleDashWords ? getopt_long_only : getopt_long;
    while (!finished_) {
        const std::string current = optind < argc ? argv[optind] : "";
        const int code = next(argc, argv, letters.c_str(), longOptions.data(), nullptr);
        if (code == -1)
            break;
        if (code == ':')
            throw InputError("{} needs a value; see --help", current);
        if (code == '?')
            throw InputError("unknown option {}; see --help", current);
        (code == kFileCode ? file : byCode.at(code)->handler)(optarg != nullptr ? optarg : "");
    }
    for (int i = optind; i < argc && !finished_; ++i)
        file(argv[i]);
}

void Command::printHelp() const {
    fmt::print("Usage: {} {}\n\n", name_, usage_);
    for (const Option& entry : options_) {
        std::string spellings;
        for (const std::string& name : entry.names)
            spellings +=
                (spellings.empty() ? "" : ", ") + std::string(name.size() == 1 ? "-" : "--") + name;
        if (!entry.help.empty())
            fmt::print("  {:<34} {}\n", spellings + " " + entry.argument, entry.help);
    }
}

uint32_t parseNumber(const std::string& text, int base) {
    const bool hex = text.starts_with("0x") || text.starts_with("0X");
    const unsigned shift = text.ends_with('K') ? 10 : text.ends_with('M') ? 20 : 0;
    const char* last = text.data() + text.size() - (shift != 0 ? 1 : 0);
    uint32_t value = 0;
    const auto [end, error] =
        std::from_chars(text.data() + (hex ? 2 : 0), last, value, hex ? 16 : base);
    if (error != std::errc() || end != last || value > UINT32_MAX >> shift)
        throw InputError("`{}' is not a 32-bit number; write it as in 0x2000", text);
    return value << shift;
}

void writeOutputs(const std::vector<Output>& outputs) {
    std::list<OutputFile> files;
    for (const Output& output : outputs)
        files.emplace_back(output.path).write(output.contents);
    // The first comes last, so that make does not take it for done when another has failed.
    for (; !files.empty(); files.pop_back())
        files.back().commit();
}

} // namespace tonebench::toolchain

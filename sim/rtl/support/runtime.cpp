// Verilator's runtime, changed so that no Verilog can print to the terminal or end the program.

namespace tonebench::rtl {
int print(const char* format, ...);
}

#define VL_PRINTF tonebench::rtl::print
#define VL_USER_FATAL
#define VL_USER_FINISH
#define VL_USER_STOP_MAYBE
#define VL_USER_WARN

#include "bridge.h"

#include <verilated_syms.h>

#include <unistd.h>

#include <cstdarg>
#include <cstdio>
#include <mutex>

namespace tonebench::rtl {
namespace {

constexpr size_t kMostText = size_t{64} << 10;

std::mutex scopesMutex;

/// One for all designs, since generated code reaches for whichever context was made last.
VerilatedContext& sharedContext() {
    static VerilatedContext* const context = [] {
        auto* made = new VerilatedContext;
        made->threads(1);
        return made;
    }();
    return *context;
}

void fail(const char* file, int line, const std::string& problem) {
    if (runningDesign == nullptr || !runningDesign->messages.failure.empty())
        return;
    const std::string path = file != nullptr ? file : "";
    const std::string place = path.substr(path.rfind('/') + 1) + ":" + std::to_string(line);
    runningDesign->messages.failure = path.empty() ? problem : problem + " (" + place + ")";
}

Design::Variable::Kind kindOf(const VerilatedVar& port) {
    using Kind = Design::Variable::Kind;
    if (port.udims() != 0 || port.vldir() == VLVD_INOUT)
        return Kind::OtherPort;
    return port.vldir() == VLVD_IN ? Kind::Input : Kind::Output;
}

void listVariables(const std::string& scopeName, const VerilatedScope& scope, Design& design) {
    if (scope.varsp() == nullptr)
        return;
    for (const auto& [name, variable] : *scope.varsp()) {
        const unsigned bits = variable.dims() == 0 ? 1 : variable.packed().elements();
        auto* data = static_cast<uint8_t*>(variable.datap());
        if (variable.isParam()) {
            if (name == std::string_view("CLOCK_DIVIDER") &&
                scopeName.find('.') == std::string::npos) {
                design.clockDivider = 0;
                std::memcpy(&design.clockDivider, data, std::min<size_t>(variable.entSize(), 8));
            }
            continue;
        }
        if (scopeName == "TOP")
            design.variables.push_back({name, kindOf(variable), bits, data});
        else if (variable.udims() == 0 && std::strstr(name, "__V") == nullptr)
            design.variables.push_back(
                {scopeName + "." + name, Design::Variable::Kind::Internal, bits, data});
    }
}

} // namespace

std::string nearby(const std::string& file) {
    const std::string beside = runningDesign->folder + "/" + file;
    const bool isBeside = !file.starts_with('/') && access(beside.c_str(), F_OK) == 0;
    const std::string& path = isBeside ? beside : file;
    return runningDesign->prepareData != nullptr ? runningDesign->prepareData(path) : path;
}

/// Knuth's linear congruential generator, whose upper half is good enough for noise.
uint32_t randomWord() {
    runningDesign->random = runningDesign->random * 6364136223846793005U + 1442695040888963407U;
    return runningDesign->random >> 32;
}

int print(const char* format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char* text = nullptr;
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        return length;
    if (runningDesign != nullptr && runningDesign->messages.text.size() < kMostText)
        runningDesign->messages.text += text;
    std::free(text);
    return length;
}

VerilatedDesign::VerilatedDesign(Construct construct) {
    const std::lock_guard lock(scopesMutex);
    state.emplace_back(reinterpret_cast<uint8_t*>(&random), sizeof random);
    model_ = construct(&sharedContext(), "");
    // The list of scopes is emptied each time, so that every instance can have the same names.
    auto& scopes = const_cast<VerilatedScopeNameMap&>(*sharedContext().scopeNameMap());
    for (const auto& [path, scope] : scopes)
        listVariables(path, *scope, *this);
    scopes.clear();
}

VerilatedDesign::~VerilatedDesign() {
    const std::lock_guard lock(scopesMutex);
    model_.reset();
}

} // namespace tonebench::rtl

uint64_t vl_time_stamp64() {
    const tonebench::rtl::Design* design = tonebench::rtl::runningDesign;
    return design != nullptr && design->picoseconds ? design->picoseconds() : 0;
}

void vl_finish(const char* /*file*/, int /*line*/, const char* /*scope*/) {
    tonebench::rtl::runningDesign->messages.finished = true;
}

void vl_stop_maybe(const char* file, int line, const char* /*scope*/, bool /*maybe*/) {
    tonebench::rtl::fail(file, line, "$stop, $error or an assertion has ended the run");
}

void vl_warn(const char* file, int line, const char* /*scope*/, const char* msg) {
    if (std::string_view(msg).ends_with("not found"))
        tonebench::rtl::fail(nullptr, 0, std::string("$readmem cannot read ") + file);
    else
        tonebench::rtl::print("%%Warning: %s:%d: %s\n", file, line, msg);
}

void vl_fatal(const char* file, int line, const char* /*scope*/, const char* msg) {
    tonebench::rtl::fail(file, line, msg);
    throw tonebench::rtl::Abandoned{};
}

#include <verilated.cpp>         // NOLINT(bugprone-suspicious-include)
#include <verilated_threads.cpp> // NOLINT(bugprone-suspicious-include)
